//! The figures of one contender in one scenario.

use core::hint::black_box;

use heapless::LinearMap;

use crate::clock::instructions;
use crate::heap::{self, Mode};
use crate::measure::Costs;
use crate::{IS_SMALL, is_wanted, report};

/// Collects figures, which are printed when the script ends.
pub struct Trial<'a> {
    workload: &'a str,
    contender: &'a str,
    costs: LinearMap<&'static str, Costs, 8>,
    /// What timing an operation that does nothing counts.
    overhead: usize,
    container_bytes: usize,
    free_at_start: usize,
    most_bytes: Option<usize>,
}

impl Trial<'_> {
    /// Runs `script` on what `make` gives, on an empty heap, unless the filter leaves it out.
    pub fn run<C>(
        (workload, contender): (&str, &str),
        make: impl FnOnce() -> C,
        script: impl FnOnce(&mut Trial<'_>, &mut C),
    ) {
        if !is_wanted(workload) {
            return;
        }
        let mut trial = Trial {
            workload,
            contender,
            costs: LinearMap::new(),
            overhead: count(|| ()).0,
            container_bytes: size_of::<C>(),
            free_at_start: heap::free(),
            most_bytes: None,
        };
        heap::with(Mode::Plain, || script(&mut trial, black_box(&mut make())));
        trial.finish();
    }

    /// Counts the instructions of `operation` towards the mean of `metric`.
    pub fn time<R>(&mut self, metric: &'static str, operation: impl FnOnce() -> R) -> R {
        let (cost, answer) = count(operation);
        self.note(metric, cost - self.overhead);
        answer
    }

    /// Counts what is in use now, with the container itself, towards the most that was.
    pub fn weigh(&mut self) {
        let bytes = self.container_bytes + self.free_at_start - heap::free();
        self.most_bytes = self.most_bytes.max(Some(bytes));
    }

    /// Prints a figure that does not depend on the `opt-level`.
    pub fn report(&self, metric: &str, value: usize) {
        if !IS_SMALL {
            report(self.workload, self.contender, metric, value);
        }
    }

    /// Prints the cost of the slowest operation so far.
    pub fn report_worst(&self) {
        self.report_cost("worst", self.costs.values().map(|costs| costs.worst).max().unwrap_or(0));
    }

    fn report_cost(&self, metric: &str, cost: usize) {
        let suffix = if IS_SMALL { "-s" } else { "" };
        report(self.workload, self.contender, format_args!("{metric}{suffix}"), cost);
    }

    fn note(&mut self, metric: &'static str, cost: usize) {
        let mut costs = self.costs.get(metric).copied().unwrap_or_default();
        costs.note(cost);
        assert!(self.costs.insert(metric, costs).is_ok(), "a scenario has too many metrics");
    }

    fn finish(&self) {
        if let Some(bytes) = self.most_bytes {
            self.report("heap", bytes);
        }
        self.costs.iter().for_each(|(metric, costs)| self.report_cost(metric, costs.mean()));
    }
}

fn count<R>(operation: impl FnOnce() -> R) -> (usize, R) {
    let (mut operation, mut answer) = (Some(operation), None);
    let cost = instructions(&mut || answer = operation.take().map(|operation| operation()));
    (cost, answer.expect("the operation should have run"))
}
