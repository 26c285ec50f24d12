/* Objects for tests. [delay] and [print] keep too few digits to check a sample, so [cue t12.5]
   bangs 12.5 ms after it is made, and [probe name] prints what it gets, with the time.
   [selectors], at a bang, prints the messages taken by the object that its outlet is wired to. */
#include <m_pd.h>

#include <m_imp.h>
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

static t_class *cue_class, *probe_class, *selectors_class;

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

static void selectors_bang(t_object *object)
{
    t_outlet *outlet;
    t_inlet *inlet;
    t_object *target;
    int inlet_number;
    obj_nexttraverseoutlet(obj_starttraverseoutlet(object, &outlet, 0), &target, &inlet,
                           &inlet_number);
    const t_class *other = target->ob_pd;
    for (int i = 0; i < other->c_nmethod; i++)
        if (other->c_methods[i].me_arg[0] != A_CANT)
            printf("selectors\t0\ts%s\n", other->c_methods[i].me_name->s_name);
}

static void *selectors_new(void)
{
    t_object *object = (t_object *)pd_new(selectors_class);
    outlet_new(object, NULL);
    return object;
}

void probe_setup(void)
{
    selectors_class =
        class_new(gensym("selectors"), selectors_new, NULL, sizeof(t_object), CLASS_DEFAULT, 0);
    class_addbang(selectors_class, selectors_bang);
    cue_class = class_new(gensym("cue"), (t_newmethod)(t_method)cue_new, (t_method)cue_free,
                          sizeof(t_cue), CLASS_NOINLET, A_SYMBOL, 0);
    probe_class = class_new(gensym("probe"), (t_newmethod)(t_method)probe_new, NULL,
                            sizeof(t_probe), CLASS_DEFAULT, A_SYMBOL, 0);
    class_addanything(probe_class, (t_method)probe_anything);
}
