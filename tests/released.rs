//! A program written against release 0.1.0. It must go on compiling as it is: add to this file, and change nothing.

#![allow(unused_imports)]

macro_rules! methods {
    ($owner:ident: $($method:ident)*) => {
        const _: () = { $(let _ = $owner::$method;)* };
    };
}

mod exact {
    use ierk::exact::{Field, Notation, Real, Ring, Rounding};
    methods! { Real: spelled from_decimal floor round_digits to_decimal simplest_between ratio from_f64
    as_rational sign abs checked_div to_f64 sqrt }
}

mod tableau {
    use ierk::tableau::{
        Entry, Error, Family, FileFormat, Layout, Part, ReadOptions, Role, Tableau,
        catalogue::{get, names},
        limits::{
            ARITHMETIC, ARRAYS, CHAIN, CODE_STEPS, CODE_TOKENS, COMPUTED_DIGITS, DIGITS, ENTRY_SIZE,
            EXPONENT, FILE_BYTES, NESTING, ORDER, PARAMETERS, SQUARE_ROOTS, STAGES, TABLE_LINES, TEX_TOKENS,
            TOKENS,
        },
        load, parse_number, read,
    };
    methods! { Error: with_origin origin text span position message hint }
    methods! { Family: from_tableau name origin source note command order embedded_order tolerance rounding
    warnings stages parameters default definitions has_name set set_value free
    tableau rounded with_name with_order with_embedded_order with_source with_note
    with_tolerance with_command to_json write }
    methods! { FileFormat: name is_written }
    methods! { Role: name }
}

mod analysis {
    use ierk::analysis::{
        Band, Best, BestPoint, Boundary, Cause, Change, Check, CheckOptions, Choice, ClaimedOrder, Condition,
        Definiteness, End, EnergyReport, Error, FailedCondition, FamilyFormulas, FamilyReport, Finding,
        Formula, Grid, Holds, Interval, Kernels, Kind, Ldl, Loss, Matrix, MatrixFormulas, MatrixRange,
        MatrixReport, Mistake, Optimum, OrderOptions, OrderReport, Orders, Outcome, PartReport, Range,
        RangeOptions, Rate, Reason, Region, Scan, ScanPoint, ScanSummary, Setting, StabilityFunction,
        StabilityLimits, Summary, Suspect, ToleranceSource, Value, Verdict, WrongAbscissa, check, conditions,
        energy, losses, order, range, summarise, verdict,
    };
    methods! { Check: holds }
    methods! { ClaimedOrder: holds }
    methods! { Definiteness: is_semidefinite }
    methods! { Formula: as_constant at }
    methods! { Grid: new name count at }
    methods! { OrderOptions: within }
    methods! { Outcome: name }
    methods! { Scan: new family grids points matrix_size point }
    methods! { StabilityFunction: magnitude }
}

mod design {
    use ierk::design::{
        Assessment, Candidate, Designed, Error, FinishOptions, Fit, FitOptions, Fixed, Measures, Outcome,
        Request, Search, Structure, Verified, digits_to_keep, fit,
    };
    methods! { FitOptions: new }
    methods! { Measures: costs is_no_worse_than }
    methods! { Request: command new has impossibility }
    methods! { Search: outcome finish to_checkpoint from_checkpoint new run merge request starts missing
    finished converged closest_miss best front }
    methods! { Structure: name }
    methods! { Verified: measures }
}

mod flow {
    use ierk::flow::{
        ConvergeOptions, Convergence, Equation, Error, ErrorCurve, Example, Formula, GradientFlow, Grid,
        Indicators, PhaseField, Problem, Progress, Reference, Rise, Run, Scheme, Setup, SimulateOptions,
        Simulation, Stepper, converge, simulate,
    };
    methods! { ConvergeOptions: new }
    methods! { Equation: name }
    methods! { Example: kappa final_time }
    methods! { Formula: at constant text }
    methods! { Grid: new nodes }
    methods! { PhaseField: new }
    methods! { Problem: forced grid }
    methods! { Scheme: from_family member new named name indicators implicit_solves }
    methods! { Setup: new problem }
    methods! { SimulateOptions: new }
    methods! { Stepper: new step time solution energy stage_energies }
}

mod report {
    use ierk::report::Format;
    mod check {
        use ierk::report::check::{render, stability_plot};
    }
    mod converge {
        use ierk::report::converge::{plot, render};
    }
    mod convert {
        use ierk::report::convert::warning;
    }
    mod design {
        use ierk::report::design::{plot, progress, render};
    }
    mod fit {
        use ierk::report::fit::render;
    }
    mod list {
        use ierk::report::list::render;
    }
    mod range {
        use ierk::report::range::render;
    }
    mod scan {
        use ierk::report::scan::{csv_header, csv_row, curves, map, render, table};
    }
    mod simulate {
        use ierk::report::simulate::{energy_plot, solution_plot, write, write_solutions};
    }
    mod summary {
        use ierk::report::summary::render;
    }
    mod pages {
        use ierk::report::pages::{PAGES, Page, PageError, ReportFile};
    }
}

#[test]
fn a_program_of_the_first_release_runs() -> Result<(), Box<dyn std::error::Error>> {
    use ierk::analysis::{Grid, Orders, Rate, Scan, summarise};
    use ierk::design::{FinishOptions, Measures, Outcome, Request, Search};
    use ierk::flow::{ConvergeOptions, Example, Scheme, Setup, SimulateOptions, converge, simulate};
    use ierk::report::{self, Format};
    use ierk::tableau::{FileFormat, Layout, ReadOptions, Role, parse_number, read};
    use ierk::{CheckOptions, Error, Family, RangeOptions, Real, Tableau, Verdict, check, load, range};

    // The crates' own names lead to the same types.
    let family: ierk_tableau::Family = load("ierk1")?;
    let _: Result<Tableau, ierk_analysis::Error> = family.tableau();
    let _: ierk_report::Format = Format::Text;

    let mut options = ReadOptions::default();
    options.layout = Some(Layout { abscissae: false, weights: true });
    let heun: Result<Family, Error> = read("heun", b"0 0\n1 0\n0.5 0.5", &options);
    assert_eq!(heun?.tableau()?.part(Role::Explicit).unwrap().b[0], parse_number("1/2")?);

    let again = read("again", family.write(FileFormat::Python)?.as_bytes(), &ReadOptions::default())?;
    let checked = check(&again, &CheckOptions::default())?;
    assert_eq!(checked.energy.verdict, Verdict::Stable);
    assert_eq!(checked.energy.rate, Some(Rate { constant: Real::from(1), slope: Real::from(0) }));
    assert!(report::check::render(&checked, Format::Text, false).contains("energy stable"));

    let found = range(&family, &RangeOptions::default())?;
    let Orders { exact, .. } = found.order;
    assert!(exact == 1 && report::range::render(&found, Format::Text).contains("1/2"));
    assert!(report::summary::render(&[summarise(&family)?], Format::Csv).contains("IERK1"));
    assert_eq!(Scan::new(&family, vec!["theta=0:1:11".parse::<Grid>()?])?.summary(|_| {}).admissible, 6);

    let (problem, schemes) = (Setup::new(Example::Forced).problem()?, [Scheme::from_family(&family)?]);
    assert_eq!(simulate(&problem, &schemes, &SimulateOptions::new(0.1, 4.0, 1.0))?.steps, 10);
    assert_eq!(converge(&problem, &schemes, &ConvergeOptions::new(0.1, 4.0, 1.0, 2))?.runs[0].error.len(), 3);

    let mut request = Request::new(2, 3);
    request.weights = Measures { constant: 1.0, slope: 1.0, error_norm: 1.0 };
    let mut search = Search::new(request)?;
    search.run(0..2);
    let Outcome::Found { best } = search.outcome(&FinishOptions::default()) else { panic!("nothing found") };
    assert_eq!(best.method.assessment.exact_order, 2);
    Ok(())
}
