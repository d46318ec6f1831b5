import os

# MPI programs stay on this machine, and one process needs no transport at all.
os.environ.update(OMPI_MCA_ess_singleton_isolated="1", OMPI_MCA_btl="self", OMPI_MCA_pml="ob1")
os.environ.update(OMPI_MCA_oob="^tcp", OMPI_MCA_plm="isolated")
os.environ.update(OMP_NUM_THREADS="1", JAX_PLATFORMS="cpu", JAX_ENABLE_X64="1", MPLBACKEND="agg")
