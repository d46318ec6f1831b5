// As arkode.c, for PETSc. Method k is registered as the type "m<k>".
#include "methods.c"

static PetscErrorCode implicit_residual(TS ts, PetscReal t, Vec y, Vec rate, Vec residual, void *data)
{
    PetscCall(VecWAXPY(residual, 2, y, rate));
    return VecShift(residual, -2 * cos(t));
}

static PetscErrorCode jacobian(TS ts, PetscReal t, Vec y, Vec rate, PetscReal shift, Mat J, Mat P, void *data)
{
    PetscCall(MatSetValue(P, 0, 0, shift + 2, INSERT_VALUES));
    PetscCall(MatAssemblyBegin(P, MAT_FINAL_ASSEMBLY));
    return MatAssemblyEnd(P, MAT_FINAL_ASSEMBLY);
}

static PetscErrorCode explicit_term(TS ts, PetscReal t, Vec y, Vec slope, void *data)
{
    PetscCall(VecPointwiseMult(slope, y, y));
    return VecShift(slope, -pow(cos(t), 2) - sin(t));
}

static PetscErrorCode run(int method, int steps, double tolerance)
{
    TS ts;
    TSAdapt adapt;
    Vec y;
    Mat J;
    char type[16];
    snprintf(type, sizeof type, "m%d", method);
    PetscCall(VecCreateSeq(PETSC_COMM_SELF, 1, &y));
    PetscCall(VecSet(y, 1));
    PetscCall(MatCreateSeqDense(PETSC_COMM_SELF, 1, 1, NULL, &J));
    PetscCall(TSCreate(PETSC_COMM_SELF, &ts));
    PetscCall(TSSetType(ts, TSARKIMEX));
    PetscCall(TSARKIMEXSetType(ts, type));
    PetscCall(TSSetIFunction(ts, NULL, implicit_residual, NULL));
    PetscCall(TSSetIJacobian(ts, J, J, jacobian, NULL));
    PetscCall(TSSetRHSFunction(ts, NULL, explicit_term, NULL));
    PetscCall(TSGetAdapt(ts, &adapt));
    PetscCall(TSAdaptSetType(adapt, steps ? TSADAPTNONE : TSADAPTBASIC));
    PetscCall(TSSetTolerances(ts, tolerance, NULL, tolerance, NULL));
    PetscCall(TSSetTimeStep(ts, steps ? 1.0 / steps : 0.1));
    PetscCall(TSSetMaxTime(ts, 1));
    PetscCall(TSSetExactFinalTime(ts, TS_EXACTFINALTIME_MATCHSTEP));
    PetscCall(TSSolve(ts, y));

    PetscScalar end;
    PetscInt taken;
    PetscCall(VecSum(y, &end));
    PetscCall(TSGetStepNumber(ts, &taken));
    printf("%.17g %ld\n", (double)PetscRealPart(end), (long)taken);
    PetscCall(TSDestroy(&ts));
    PetscCall(MatDestroy(&J));
    return VecDestroy(&y);
}

int main(int count, char **arguments)
{
    PetscCall(PetscInitialize(&count, &arguments, NULL, NULL));
    for (size_t k = 0; k < sizeof methods / sizeof *methods; k++) PetscCall(methods[k]());
    int method, steps;
    double tolerance;
    while (scanf("%d %d %lf", &method, &steps, &tolerance) == 3) PetscCall(run(method, steps, tolerance));
    return PetscFinalize();
}
