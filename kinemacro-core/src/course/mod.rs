//! Keeps a mechanism on its assembly for every input, without state.
//!
//! With one input the whole motion is surveyed at compile time, and signs, starts and limits
//! become functions of that input. With several, signs stay as assembled, and a group that
//! iterates is followed from a known pose.

mod fence;
mod fit;
mod march;
mod passage;
mod phase;
mod survey;
mod track;

pub use track::{MAX_PASSES, Memory};

use self::fence::Fencer;
use self::phase::Phase;
use self::survey::{End, Extent, Survey};
use crate::assembly::{Assembled, Probe};
use crate::graph::{Expr, Graph, Needs, Order, Var};
use crate::kinematics::{Check, Guide, Newton, Passage, Pose, Winding, is_wound};
use crate::plan::{Plan, Skeleton, Step, UnknownId};

pub(crate) struct Course<'g> {
    pub guide: Guide<'g>,
    /// That the input is one that the mechanism can move to.
    pub fences: Vec<Check<'g>>,
    /// That following the motion got to the input.
    pub arrivals: Vec<Check<'g>>,
    /// Present if groups are followed from a known pose.
    pub memory: Option<Memory<'g>>,
    /// Whether groups are followed in a loop, not started from a table.
    pub is_tracked: bool,
    pub range: Option<InputRange>,
}

/// The values through which the only input can move, at the default parameters.
#[derive(Clone, Debug, PartialEq)]
pub struct InputRange {
    /// The change after which the loops are back in the same pose, or in that pose further along
    /// fixed guides, if the input can go on for ever.
    pub period: Option<f64>,
    /// The least and the greatest value, where the mechanism locks, with the joint that does.
    pub limits: [Option<(f64, String)>; 2],
    /// The change points that are passed: all of them, or those of one period from the assembled value.
    pub change_points: Vec<f64>,
}

impl<'g> Course<'g> {
    pub fn new(skeleton: &Skeleton<'g>, plan: &Plan<'g>, assembled: &Assembled) -> Self {
        let graph = &skeleton.model.graph;
        let constants =
            |values: &[f64]| values.iter().map(|&value| graph.constant(value)).collect();
        let mut course = Self {
            guide: Guide {
                signs: constants(&assembled.signs),
                starts: constants(&assembled.unknowns),
                newton: Newton::Fine(1),
                passages: vec![Passage::None; plan.steps.len()],
                winding: None,
            },
            fences: Vec::new(),
            arrivals: Vec::new(),
            memory: None,
            is_tracked: !plan.iterated().is_empty(),
            range: None,
        };
        let is_angle = |unknown: UnknownId| skeleton.is_angle[plan.unknowns[unknown].axis];
        let mut wound: Vec<_> =
            UnknownId::all(plan.unknowns.len()).filter(|&at| is_angle(at)).collect();
        if skeleton.drivers.len() == 1 && skeleton.model.params.is_empty() {
            wound.retain(|&at| is_wound(skeleton, plan, at));
        } else {
            // Counting from the geometry rests on the turns of earlier links.
            let last = wound.iter().rposition(|&at| is_wound(skeleton, plan, at));
            wound.truncate(last.map_or(0, |last| last + 1));
        }
        let mut seed = None;
        if skeleton.drivers.len() == 1 {
            let probe = Probe::new(skeleton, plan, false);
            seed = Survey::new(&probe, assembled, 0)
                .and_then(|survey| course.follow(&probe, &survey, &wound));
        } else if !wound.is_empty() {
            course.count_turns(&Probe::new(skeleton, plan, false), assembled, &wound);
        }
        if course.is_tracked {
            course.track(skeleton, plan, assembled, seed);
        }
        course
    }

    /// Makes the guide a function of the only input. If groups must be tracked all the same,
    /// returns the default input near it for which their starts are right.
    fn follow(
        &mut self,
        probe: &Probe<'_, 'g>,
        survey: &Survey,
        wound: &[UnknownId],
    ) -> Option<Expr<'g>> {
        let (skeleton, plan) = (probe.skeleton, probe.plan);
        let open = Guide::open(&skeleton.model.graph, plan);
        let pose = Pose::new(skeleton, plan, &open);
        let adjustable = UnknownId::all(plan.unknowns.len())
            .filter(|&unknown| pose.unknown(unknown).needs().any(Needs::PARAMS));
        let adjustable: Vec<_> = adjustable.map(|unknown| plan.unknowns[unknown].step).collect();
        let phase = Phase::new(probe, survey);
        self.range = Some(InputRange::new(probe, survey));
        let flips = self.pass_change_points(probe, survey, &phase, &pose, &open, &adjustable);

        let counted = wound.iter().filter(|&&at| adjustable.contains(&plan.unknowns[at].step));
        self.guide.winding =
            Some(winding(&skeleton.model.graph, counted.copied().collect(), &survey.assembled));

        let iterated = plan.iterated();
        let mut tabled: Vec<_> = wound.iter().chain(&iterated).copied().collect();
        tabled.sort_unstable();
        tabled.dedup();
        let tolerance = if iterated.is_empty() { 0.3 } else { 1e-8 };
        let table = (!tabled.is_empty())
            .then(|| fit::Starts::new(probe, survey, &phase, tabled, tolerance));
        let newton_steps = table.as_ref().and_then(fit::Starts::newton_steps);
        let is_fixed = adjustable.is_empty();
        let needs_phase = table.is_some() || !survey.crossings.is_empty();
        self.fences =
            Fencer { probe, survey, phase: &phase }.fences(&self.guide, is_fixed, needs_phase);

        let table = table?;
        if let Some(count) = newton_steps.filter(|_| is_fixed) {
            (self.guide.newton, self.is_tracked) = (Newton::Fine(count), false);
        }
        let seed = (self.is_tracked && newton_steps.is_some()).then(|| phase.well_inside());
        for (unknown, start) in table.evaluate(survey, seed.as_ref().unwrap_or(&phase)) {
            if newton_steps.is_some() || !iterated.contains(&unknown) {
                self.guide.starts[unknown] = start;
            }
        }
        self.restore_turns(probe, survey, &phase, &flips);
        seed.map(|seed| seed.unreduced())
    }

    /// With several inputs, an angle is expected to gain the turns that it gains under each alone.
    fn count_turns(&mut self, probe: &Probe<'_, 'g>, assembled: &Assembled, wound: &[UnknownId]) {
        let (graph, plan) = (&probe.skeleton.model.graph, probe.plan);
        self.guide.winding = Some(winding(graph, wound.to_vec(), assembled));
        for index in 0..assembled.inputs.len() {
            let Some(survey) = Survey::new(probe, assembled, index) else { continue };
            let change = graph.var(Var::Input(Order::Position, index as u32)) - survey.origin();
            for &unknown in wound {
                let slope = if let Extent::Periodic(period) = survey.extent {
                    survey.advance(unknown) / period
                } else {
                    0.0
                };
                // A dyad's link is centred by its geometry.
                let middle = match plan.steps[plan.unknowns[unknown].step] {
                    Step::Dyad(_) => 0.0,
                    _ => middle_of_sway(&survey, unknown, slope),
                };
                self.guide.starts[unknown] = self.guide.starts[unknown] + middle + change * slope;
            }
        }
    }
}

/// The middle of how far `unknown` strays from steady progress at `slope`.
fn middle_of_sway(survey: &Survey, unknown: UnknownId, slope: f64) -> f64 {
    let sways = survey.samples.iter().map(|sample| {
        sample.values[unknown]
            - survey.assembled.unknowns[unknown]
            - slope * (sample.at - survey.origin())
    });
    0.5 * (sways.clone().fold(0.0, f64::min) + sways.fold(0.0, f64::max))
}

fn winding<'g>(graph: &'g Graph, counted: Vec<UnknownId>, assembled: &Assembled) -> Winding<'g> {
    Winding {
        counted,
        inputs: assembled.inputs.clone(),
        unknowns: assembled.unknowns.clone(),
        signs: assembled.signs.clone(),
        gains: vec![graph.constant(0.0); assembled.unknowns.len()],
    }
}

impl InputRange {
    /// The change points in ascending order. If they recur, those of the period that starts at `low`.
    pub fn change_points_from(&self, low: f64) -> Vec<f64> {
        let first =
            |&at: &f64| self.period.map_or(at, |period| low + (at - low).rem_euclid(period));
        let mut points: Vec<f64> = self.change_points.iter().map(first).collect();
        points.sort_by(f64::total_cmp);
        points
    }

    fn new(probe: &Probe<'_, '_>, survey: &Survey) -> Self {
        let limit = |end: End, inwards: f64| {
            let step = end.lock?;
            // Newton's method cannot settle on the very dead centre, so a group's limit lies just inside.
            let clearance = if probe.iterated(step).is_empty() { 0.0 } else { 1e-9 * survey.unit };
            Some((end.at + inwards * clearance, probe.label(step).joint.text.clone()))
        };
        let (period, limits) = match survey.extent {
            Extent::Periodic(period) => (Some(period), [None, None]),
            Extent::Between(low, high) => (None, [limit(low, 1.0), limit(high, -1.0)]),
        };
        Self {
            period,
            limits,
            change_points: survey.crossings.iter().map(|crossing| crossing.at).collect(),
        }
    }
}
