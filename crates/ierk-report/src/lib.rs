//! Tables, plots and reports for ierk.
