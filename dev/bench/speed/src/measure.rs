//! Running a workload on a contender: once for its memory, and once for its instructions.

use core::hint::black_box;

use redlet_object::Value;

use crate::clock::instructions;
use crate::heap::{self, Mode};
use crate::workload::{Answers, Variant, Workload};
use crate::{Contender, Element, IS_SMALL, is_wanted, report};

/// Measures `C`, which the report calls `name`, on each of `workloads`.
pub fn measure<C: Contender + Default>(name: &str, workloads: &[Workload]) {
    for &workload in workloads.iter().filter(|workload| !IS_SMALL && is_wanted(workload.name)) {
        let trial = Trial { name, workload };
        let mode = if workload.variant == Variant::Tlsf { Mode::Tlsf } else { Mode::Watched };
        heap::with(mode, || trial.memory(black_box(&mut C::default())));
        if mode != Mode::Tlsf {
            heap::with(Mode::Plain, || trial.time(black_box(&mut C::default())));
        }
    }
}

struct Trial<'a> {
    name: &'a str,
    workload: Workload,
}

impl Trial<'_> {
    #[inline(never)]
    fn memory(&self, contender: &mut dyn Contender) {
        let workload = self.workload;
        let before = heap::free();
        workload.elements().for_each(|element| assert!(contender.add(&element)));
        if workload.variant == Variant::Churn {
            workload.churned().for_each(|element| assert!(contender.remove(&element)));
        }
        self.report("heap", before - heap::free() + contender.static_bytes());
        if workload.variant == Variant::Tlsf {
            self.read(contender);
        } else if heap::peak() > 0 {
            self.report("peak", heap::peak());
            self.report("largest", heap::largest());
        }
    }

    #[inline(never)]
    fn time(&self, contender: &mut dyn Contender) {
        let workload = self.workload;
        let adds = change(contender, workload.elements(), |to, element| to.add(element));
        if workload.variant == Variant::Churn {
            return self.churn(contender);
        }
        let gets = self.read(contender);
        self.report("add", adds.mean());
        self.report("worst", adds.worst.max(gets.worst));
        self.report("get", gets.mean());

        let mut len = 0;
        let walk = instructions(&mut || len = contender.iterate());
        assert_eq!(len, workload.len);
        self.report("iterate", walk / len);

        let removals = change(contender, workload.elements(), |from, element| from.remove(element));
        assert_eq!(contender.iterate(), 0);
        assert!(workload.elements().all(|element| contender.get(&element).is_none()));
        self.report("remove", removals.mean());
    }

    fn churn(&self, contender: &mut dyn Contender) {
        let workload = self.workload;
        let removals = change(contender, workload.churned(), |from, element| from.remove(element));
        let successors = workload.churned().map(|old| workload.successor(old));
        let adds = change(contender, successors, |to, element| to.add(element));
        self.read(contender);
        assert_eq!(contender.iterate(), workload.len);
        self.report("add", adds.mean());
        self.report("worst", adds.worst.max(removals.worst));
        self.report("remove", removals.mean());
    }

    fn read(&self, contender: &mut dyn Contender) -> Costs {
        let answers = Answers::new(self.workload);
        let mut costs = Costs::default();
        for element in self.workload.survivors() {
            let (answer, cost) = get(contender, &element);
            assert_eq!(answer, Some(answers.to(&element)));
            costs.note(cost - get(black_box(&mut Idle), &element).1);
        }
        costs
    }

    fn report(&self, metric: &str, value: usize) {
        report(self.workload.name, self.name, metric, value);
    }
}

#[inline(never)]
fn get<'a>(contender: &'a mut dyn Contender, element: &Element) -> (Option<Value<'a>>, usize) {
    let (mut contender, mut answer) = (Some(contender), None);
    let cost = instructions(&mut || answer = contender.take().and_then(|from| from.get(element)));
    (answer, cost)
}

fn change(
    contender: &mut dyn Contender,
    elements: impl Iterator<Item = Element>,
    operation: fn(&mut dyn Contender, &Element) -> bool,
) -> Costs {
    let mut costs = Costs::default();
    for element in elements {
        let cost = |contender: &mut dyn Contender| {
            let mut succeeded = false;
            let cost = instructions(&mut || succeeded = operation(contender, &element));
            assert!(succeeded, "element {} was refused or not found", element.index);
            cost
        };
        costs.note(cost(contender) - cost(black_box(&mut Idle)));
    }
    costs
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Costs {
    operations: usize,
    total: usize,
    pub(crate) worst: usize,
}

impl Costs {
    pub(crate) fn note(&mut self, cost: usize) {
        self.operations += 1;
        self.total = self.total.strict_add(cost);
        self.worst = self.worst.max(cost);
    }

    pub(crate) fn mean(&self) -> usize {
        (self.total + self.operations / 2) / self.operations
    }
}

/// Does nothing, so what it costs is the price of measuring.
struct Idle;

impl Contender for Idle {
    fn add(&mut self, _: &Element) -> bool {
        true
    }

    fn get(&mut self, _: &Element) -> Option<Value<'_>> {
        None
    }

    fn remove(&mut self, _: &Element) -> bool {
        true
    }

    fn iterate(&self) -> usize {
        0
    }
}
