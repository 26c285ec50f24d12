/* Two objects for tests, because [delay] and [print] keep too few digits to check a sample.
   [cue t12.5] bangs 12.5 ms after it is made. [probe name] prints what it gets, with the time. */
#include <m_pd.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
    t_object object;
    t_clock *clock;
} t_cue;

typedef struct {
    t_object object;
    t_symbol *name;
    double origin;
} t_probe;

static t_class *cue_class, *probe_class;

static void cue_fire(t_cue *cue)
{
    outlet_bang(cue->object.ob_outlet);
}

static void *cue_new(t_symbol *time)
{
    t_cue *cue = (t_cue *)pd_new(cue_class);
    outlet_new(&cue->object, gensym("bang"));
    cue->clock = clock_new(cue, (t_method)cue_fire);
    clock_delay(cue->clock, strtod(time->s_name + 1, NULL));
    return cue;
}

static void cue_free(t_cue *cue)
{
    clock_free(cue->clock);
}

static void probe_anything(t_probe *probe, t_symbol *selector, int count, t_atom *atoms)
{
    printf("%s\t%.17g\ts%s", probe->name->s_name, clock_gettimesince(probe->origin),
           selector->s_name);
    for (int i = 0; i < count; i++) {
        if (atoms[i].a_type == A_FLOAT)
            printf("\tf%.17g", (double)atoms[i].a_w.w_float);
        else
            printf("\ts%s", atom_getsymbol(&atoms[i])->s_name);
    }
    printf("\n");
}

static void *probe_new(t_symbol *name)
{
    t_probe *probe = (t_probe *)pd_new(probe_class);
    probe->name = name;
    probe->origin = clock_getlogicaltime();
    return probe;
}

void probe_setup(void)
{
    cue_class = class_new(gensym("cue"), (t_newmethod)(t_method)cue_new, (t_method)cue_free,
                          sizeof(t_cue), CLASS_NOINLET, A_SYMBOL, 0);
    probe_class = class_new(gensym("probe"), (t_newmethod)(t_method)probe_new, NULL,
                            sizeof(t_probe), CLASS_DEFAULT, A_SYMBOL, 0);
    class_addanything(probe_class, (t_method)probe_anything);
}
