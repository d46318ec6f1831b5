// Runs the problem of test_solvers.py for each input line `method steps tolerance`, and prints y(1), the number of
// steps and the order that ARKODE itself finds. With 0 steps they are adaptive.
// methods.c holds the exported files and the list `methods` of their functions.
#include "methods.c"

#include <math.h>
#include <nvector/nvector_serial.h>
#include <stdio.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>

#define TRY(call) if ((call) < 0) return 1

static int implicit_term(sunrealtype t, N_Vector y, N_Vector slope, void *data)
{
    (void)data;
    NV_Ith_S(slope, 0) = -2 * NV_Ith_S(y, 0) + 2 * cos(t);
    return 0;
}

static int explicit_term(sunrealtype t, N_Vector y, N_Vector slope, void *data)
{
    (void)data;
    NV_Ith_S(slope, 0) = pow(NV_Ith_S(y, 0), 2) - pow(cos(t), 2) - sin(t);
    return 0;
}

static int run(SUNContext context, int method, int steps, double tolerance)
{
    N_Vector y = N_VNew_Serial(1, context);
    NV_Ith_S(y, 0) = 1;
    void *memory = ARKStepCreate(explicit_term, implicit_term, 0, y, context);
    if (methods[method](memory) != 0) return 1;
    SUNMatrix matrix = SUNDenseMatrix(1, 1, context);
    SUNLinearSolver solver = SUNLinSol_Dense(y, matrix, context);
    TRY(ARKStepSetLinearSolver(memory, solver, matrix));
    TRY(ARKStepSStolerances(memory, tolerance, tolerance));
    TRY(ARKStepSetMaxNonlinIters(memory, 30));
    TRY(ARKStepSetMaxNumSteps(memory, 100000));
    TRY(ARKStepSetStopTime(memory, 1));
    if (steps) TRY(ARKStepSetFixedStep(memory, 1.0 / steps));
    sunrealtype t;
    long taken;
    TRY(ARKStepEvolve(memory, 1, y, &t, ARK_NORMAL));
    TRY(ARKStepGetNumSteps(memory, &taken));

    ARKodeButcherTable implicit_table, explicit_table;
    int order, embedded_order;
    TRY(ARKStepGetCurrentButcherTables(memory, &implicit_table, &explicit_table));
    ARKodeButcherTable_CheckARKOrder(implicit_table, explicit_table, &order, &embedded_order, NULL);
    printf("%.17g %ld %d\n", NV_Ith_S(y, 0), taken, order);
    ARKStepFree(&memory);
    SUNLinSolFree(solver);
    SUNMatDestroy(matrix);
    N_VDestroy(y);
    return 0;
}

int main(void)
{
    SUNContext context;
    TRY(SUNContext_Create(0, &context));
    int method, steps;
    double tolerance;
    while (scanf("%d %d %lf", &method, &steps, &tolerance) == 3) {
        if (run(context, method, steps, tolerance)) return 1;
    }
    return SUNContext_Free(&context);
}
