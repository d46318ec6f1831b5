//! IMEX Runge-Kutta time stepping for gradient flows.
