"""Builds small MusicXML files. A duration counts quarter notes unless a bar sets <divisions>."""
import io
import zipfile


def note(name, duration=1, more=""):
    pitch = f"<pitch><step>{name[0]}</step><octave>{name[1]}</octave></pitch>"
    return f"<note>{pitch}<duration>{duration}</duration>{more}</note>"


def direction(printed, more=""):
    return f"<direction><direction-type>{printed}</direction-type>{more}</direction>"


def score(*bars):
    measures = "".join(f"<measure>{bar}</measure>\n" for bar in bars)
    return f'<score-partwise><part id="P1">{measures}</part></score-partwise>'


def zipped(text):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("META-INF/container.xml",
                         '<container><rootfile full-path="a/曲.xml"/></container>')
        archive.writestr("a/曲.xml", text)
    return file.getvalue()
