@header@
//
// Give the explicit term as the RHSFunction, and u' minus the implicit term as the IFunction. After PetscInitialize:
//     @name@_register();
//     TSSetType(ts, TSARKIMEX);
//     TSARKIMEXSetType(ts, "@name@");
// There is no interpolant, so end with TS_EXACTFINALTIME_MATCHSTEP or TS_EXACTFINALTIME_STEPOVER.
@advice@

#include <petscts.h>

PetscErrorCode @name@_register(void);

PetscErrorCode @name@_register(void)
{
@arrays@
    return TSARKIMEXRegister("@name@", @order@, @stages@,
                             A_implicit, b_implicit, c_implicit,
                             A_explicit, b_explicit, c_explicit,
                             @embedded_weights@,
                             0, NULL, NULL);
}
