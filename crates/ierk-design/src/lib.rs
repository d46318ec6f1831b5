//! Fitting and searching for energy-stable IMEX Runge-Kutta methods.
