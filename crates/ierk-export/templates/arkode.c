@header@
//
// With SUNDIALS 6 or 7, give the explicit term as fe and the implicit term as fi:
//     void *memory = ARKStepCreate(fe, fi, t0, y0, context);
//     @name@_set_tables(memory);
@advice@

#include <arkode/arkode_arkstep.h>
#include <arkode/arkode_butcher.h>

int @name@_set_tables(void *arkode_memory);

// Returns 0 on success.
int @name@_set_tables(void *arkode_memory)
{
    @declared_order@, embedded_order = @embedded_order@;
@arrays@
    ARKodeButcherTable implicit_table = @implicit_table@;
    ARKodeButcherTable explicit_table = @explicit_table@;
    int status = ARK_MEM_FAIL;
    if (@tables@) {
        status = ARKStepSetTables(arkode_memory, order, embedded_order, implicit_table, explicit_table);
    }
    ARKodeButcherTable_Free(implicit_table);
    ARKodeButcherTable_Free(explicit_table);
    return status;
}
