# %% [markdown]
# # From a tableau to a solver
# Run this file, or open it as a notebook in VS Code, Spyder or Jupytext. In a notebook, end a cell with a
# method or a result in place of `print`, and it is shown as a tableau or with its plot.

# %%
from fractions import Fraction

import numpy as np

import ierk

# %% [markdown]
# A method from your own arrays. Short rows end in zeros, and a name such as `theta` is a parameter.

# %%
family = ierk.Method(implicit=[[0], ["1 - theta", "theta"]], explicit=np.array([[0, 0], [1, 0]]))
print(ierk.range(family))
print(ierk.check(family.at(theta=Fraction(2, 3))))

# %% [markdown]
# ARS(4,4,3) fails the paper's test. The complete verdict finds it stable, and gives the least stabiliser.

# %%
proof = ierk.certify("ars443")
print(proof)
assert proof.certificate is not None
print("κ/ℓ =", proof.certificate.kappa.fraction())

# %% [markdown]
# Design a method of your own. Its coefficients come as arrays, and exactly.

# %%
found = ierk.design(order=3, stages=5, seed=1, name="mine")
print(found)
print(found.implicit.A.diagonal(), found.explicit.exact.b)

# %% [markdown]
# Run both on Cahn-Hilliard, each with the κ that is certified for this problem and step.

# %%
simulation = ierk.simulate(found, "ars443", tau=0.1, kappa="auto", bound=1.1)
print(simulation)
simulation.plot().save("energy.svg")

# %% [markdown]
# Add an error estimate for adaptive steps, and write a file for PETSc.

# %%
with open("mine.c", "w", encoding="utf-8") as file:
    file.write(ierk.convert(ierk.embed(found), "petsc", name="mine"))
