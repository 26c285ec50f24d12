/* Objects that measure Pd from inside, so that its start and the loading of a patch do not count.

   [cpu]        any message: sends the CPU ms that all of Pd's threads have used
   [stopwatch]  passes a message out of its left outlet, then sends the CPU ms that it took
   [memory]     any message: sends the most MB that Pd has held
   [ticks~]     bang: sends the CPU ms of each tick so far, from one perform call to the next
   [denormals]  any message: turns flush-to-zero off, and sends 1 if that worked */
#include <fenv.h>
#include <float.h>
#include <m_pd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>

enum { MAX_TICKS = 1 << 18 };

typedef struct {
    t_object object;
    t_outlet *elapsed;
} t_stopwatch;

typedef struct {
    t_object object;
    t_float scalar;
    double *stamps;
    int count;
} t_ticks;

static t_class *cpu_class, *stopwatch_class, *memory_class, *ticks_class, *denormals_class;

static double milliseconds(clockid_t clock)
{
    struct timespec time;
    clock_gettime(clock, &time);
    return (double)time.tv_sec * 1e3 + (double)time.tv_nsec * 1e-6;
}

static void cpu_read(t_object *cpu)
{
    outlet_float(cpu->ob_outlet, (t_float)milliseconds(CLOCK_PROCESS_CPUTIME_ID));
}

static void stopwatch_pass(t_stopwatch *stopwatch, t_symbol *selector, int count, t_atom *atoms)
{
    double start = milliseconds(CLOCK_THREAD_CPUTIME_ID);
    outlet_anything(stopwatch->object.ob_outlet, selector, count, atoms);
    outlet_float(stopwatch->elapsed, (t_float)(milliseconds(CLOCK_THREAD_CPUTIME_ID) - start));
}

/* Linux's ru_maxrss starts from the size of the program that started Pd; VmHWM does not. */
static double peak_bytes(void)
{
    FILE *status = fopen("/proc/self/status", "r");
    if (!status) {
        struct rusage usage;
        getrusage(RUSAGE_SELF, &usage);
        return (double)usage.ru_maxrss; /* in bytes on macOS */
    }
    double bytes = 0;
    char line[256];
    while (fgets(line, sizeof line, status))
        if (strncmp(line, "VmHWM:", 6) == 0)
            bytes = 1024 * strtod(line + 6, NULL);
    (void)fclose(status);
    return bytes;
}

static void memory_read(t_object *memory)
{
    outlet_float(memory->ob_outlet, (t_float)(peak_bytes() / 1e6));
}

static void denormals_allow(t_object *denormals)
{
    fesetenv(FE_DFL_ENV);
    volatile float tiny = FLT_MIN;
    tiny = tiny / 4;
    outlet_float(denormals->ob_outlet, (t_float)(tiny * 4 == FLT_MIN));
}

static void ticks_report(t_ticks *ticks)
{
    for (int i = 1; i < ticks->count; i++)
        outlet_float(ticks->object.ob_outlet, (t_float)(ticks->stamps[i] - ticks->stamps[i - 1]));
}

static t_int *ticks_perform(t_int *arguments)
{
    t_ticks *ticks = (t_ticks *)arguments[1];
    if (ticks->count < MAX_TICKS)
        ticks->stamps[ticks->count++] = milliseconds(CLOCK_THREAD_CPUTIME_ID);
    return arguments + 2;
}

static void ticks_dsp(t_ticks *ticks)
{
    dsp_add(ticks_perform, 1, ticks);
}

static void *with_outlet(t_class *class)
{
    t_object *object = (t_object *)pd_new(class);
    outlet_new(object, NULL);
    return object;
}

static void *cpu_new(void)
{
    return with_outlet(cpu_class);
}

static void *memory_new(void)
{
    return with_outlet(memory_class);
}

static void *denormals_new(void)
{
    return with_outlet(denormals_class);
}

static void *stopwatch_new(void)
{
    t_stopwatch *stopwatch = with_outlet(stopwatch_class);
    stopwatch->elapsed = outlet_new(&stopwatch->object, NULL);
    return stopwatch;
}

static void *ticks_new(void)
{
    t_ticks *ticks = with_outlet(ticks_class);
    ticks->stamps = getbytes(MAX_TICKS * sizeof(double));
    return ticks;
}

static void ticks_free(t_ticks *ticks)
{
    freebytes(ticks->stamps, MAX_TICKS * sizeof(double));
}

static t_class *meter_class(const char *name, t_newmethod make, size_t size, t_method method)
{
    t_class *class = class_new(gensym(name), make, NULL, size, CLASS_DEFAULT, 0);
    class_addanything(class, method);
    return class;
}

void meters_setup(void)
{
    cpu_class = meter_class("cpu", cpu_new, sizeof(t_object), (t_method)cpu_read);
    memory_class = meter_class("memory", memory_new, sizeof(t_object), (t_method)memory_read);
    denormals_class =
        meter_class("denormals", denormals_new, sizeof(t_object), (t_method)denormals_allow);
    stopwatch_class =
        meter_class("stopwatch", stopwatch_new, sizeof(t_stopwatch), (t_method)stopwatch_pass);

    ticks_class = class_new(gensym("ticks~"), ticks_new, (t_method)ticks_free, sizeof(t_ticks),
                            CLASS_DEFAULT, 0);
    CLASS_MAINSIGNALIN(ticks_class, t_ticks, scalar);
    class_addbang(ticks_class, (t_method)ticks_report);
    class_addmethod(ticks_class, (t_method)ticks_dsp, gensym("dsp"), A_CANT, 0);
}
