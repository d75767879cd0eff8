use super::{Lp, Sense};
use crate::budget::Budget;
use crate::meter::Meter;
use crate::rng::Rng;
use crate::workspace::Workspace;

/// A feasible solution and feasible duals of equal value prove each other optimal.
fn assert_optimal(lp: &Lp<'_>, rows: &[(Sense, f64, Vec<f64>)], costs: &[f64]) {
    for ((sense, rhs, coefficients), &dual) in rows.iter().zip(lp.duals.iter()) {
        let excess = lp.solution().map(|(tag, value)| coefficients[tag as usize] * value).sum::<f64>() - rhs;
        assert!(*sense == Sense::AtMost || excess > -1e-5 && (*sense == Sense::Equal || dual > -1e-9));
        assert!(*sense == Sense::AtLeast || excess < 1e-5 && (*sense == Sense::Equal || dual < 1e-9));
    }
    for (tag, cost) in costs.iter().enumerate() {
        assert!(cost - rows.iter().zip(lp.duals.iter()).map(|(row, dual)| row.2[tag] * dual).sum::<f64>() > -1e-9);
    }
    let cost: f64 = lp.solution().map(|(tag, value)| costs[tag as usize] * value).sum();
    assert!((cost - lp.objective()).abs() < 1e-4, "{cost} for {}", lp.objective());
}

#[test]
fn degenerate_programs_stay_optimal_as_rows_and_columns_come_and_go() {
    let (workspace, mut rng) = (Workspace::default(), Rng::new(5));
    let mut meter = Meter::capped(Budget::UNLIMITED, u64::MAX);
    for _ in 0..40 {
        let (mut lp, mut rows) = (Lp::new(&workspace).unwrap(), Vec::<(Sense, f64, Vec<f64>)>::new());
        let costs: Vec<f64> = (0..120).map(|tag| if tag == 0 { 100.0 } else { rng.below(6) as f64 }).collect();
        for round in 0..6 {
            let old = rows.len();
            for _ in 0..5 {
                let (sense, rhs) = ([Sense::AtLeast, Sense::Equal, Sense::AtMost][rng.below(3)], rng.below(3) as f64);
                // The first column alone meets every row.
                let entry = |tag| if tag == 0 { rhs } else { rng.below(8).saturating_sub(5) as f64 };
                rows.push((sense, rhs, (0..120).map(entry).collect()));
            }
            lp.add_rows(rows[old..].iter().map(|row| (row.0, row.1)), |row, tag| rows[row].2[tag as usize]).unwrap();
            for (tag, &cost) in costs.iter().enumerate().skip(20 * round).take(20) {
                lp.add_column(cost, tag as u32, &rows.iter().map(|row| row.2[tag]).collect::<Vec<_>>()).unwrap();
            }
            lp.solve(&mut meter).unwrap();
            assert_optimal(&lp, &rows, &costs[..20 * round + 20]);

            let goes: Vec<bool> = (0..rows.len()).map(|row| row > 0 && lp.slack(row).is_some()).collect();
            lp.remove(|row| goes[row], |_, _| false).unwrap();
            let mut goes = goes.iter();
            rows.retain(|_| goes.next() == Some(&false));
            assert_eq!(lp.solve(&mut meter).unwrap(), 0);
            assert_optimal(&lp, &rows, &costs[..20 * round + 20]);
        }
    }
}
