import os

# MPI programs stay on this machine. Under PETSc, Open MPI runs one process with no transport at all.
os.environ.update(OMPI_MCA_ess_singleton_isolated="1", OMPI_MCA_btl="self", OMPI_MCA_pml="ob1")
os.environ.update(OMPI_MCA_oob="^tcp", OMPI_MCA_plm="isolated")
# Under Dedalus, MPICH shares memory, and is launched over the loopback interface.
os.environ.update(HYDRA_LAUNCHER="fork", HYDRA_IFACE="lo", MPIR_CVAR_CH4_NETMOD="ucx", UCX_TLS="self,sm")
os.environ.update(OMP_NUM_THREADS="1", JAX_PLATFORMS="cpu", JAX_ENABLE_X64="1", MPLBACKEND="agg")
