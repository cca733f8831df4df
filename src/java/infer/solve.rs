//! Finds the types of inference variables (JLS 18.4), and fits a method's result to its target (JLS 18.5.2.1).

use hashbrown::{HashMap, HashSet};

use super::{BOUNDS, Bound, Inference};
use crate::java::types::Type;

/// Tarjan's algorithm, which lists each group of interdependent variables after those that it depends on.
#[derive(Default)]
struct Groups {
    /// The position on the stack, or `usize::MAX` once listed.
    positions: HashMap<u32, usize>,
    stack: Vec<u32>,
    listed: Vec<Vec<u32>>,
}

impl Groups {
    fn visit(&mut self, inference: &Inference, id: u32) -> usize {
        if let Some(&position) = self.positions.get(&id) {
            return position;
        }
        let position = self.stack.len();
        self.positions.insert(id, position);
        self.stack.push(id);
        let lowest =
            inference.dependencies(id).into_iter().map(|it| self.visit(inference, it)).fold(position, usize::min);
        if lowest < position {
            return lowest;
        }
        let group = self.stack.split_off(position);
        self.positions.extend(group.iter().map(|&id| (id, usize::MAX)));
        self.listed.push(group);
        usize::MAX
    }
}

impl Inference<'_> {
    fn dependencies(&self, id: u32) -> Vec<u32> {
        let mut found = Vec::new();
        self.variables[&id].bounds.iter().flatten().for_each(|bound| self.unsolved_in(bound, &mut found));
        found
    }

    /// These variables, and all that must be solved before or with them.
    pub fn closure(&self, ids: &[u32]) -> HashSet<u32> {
        self.groups(ids).into_iter().flatten().collect()
    }

    fn groups(&self, ids: &[u32]) -> Vec<Vec<u32>> {
        let mut groups = Groups::default();
        for &id in ids {
            groups.visit(self, id);
        }
        groups.listed
    }

    pub fn solve_all(&mut self) {
        let unsolved: Vec<u32> =
            self.variables.iter().filter(|(_, it)| it.solution.is_none()).map(|(&id, _)| id).collect();
        self.solve(&unsolved);
    }

    pub fn solve(&mut self, ids: &[u32]) {
        let unchecked = self.unchecked;
        for group in self.groups(ids) {
            if self.failed {
                break;
            }
            let is_recursive = |id: &u32| {
                let mut uppers = self.variables[id].of(Bound::Upper).iter();
                uppers.any(|bound| !matches!(bound, Type::Inference(_)) && !self.is_proper(bound))
            };
            let before = group.iter().any(is_recursive).then(|| self.variables.clone());
            if !self.solve_group(&group) {
                let can_retry = before.map(|before| self.variables = before).is_some();
                self.failed |= !(can_retry && self.solve_with_fresh_variables(&group));
            }
        }
        self.unchecked = unchecked;
    }

    fn unsolved_among(&self, group: &[u32]) -> Vec<u32> {
        group.iter().copied().filter(|id| self.variables[id].solution.is_none()).collect()
    }

    fn solve_group(&mut self, group: &[u32]) -> bool {
        loop {
            let rest = self.unsolved_among(group);
            let found = |step| rest.iter().filter_map(|&id| Some((id, self.candidate(id, step)?))).collect::<Vec<_>>();
            let steps = [Bound::Equal, Bound::Lower, Bound::Upper];
            let Some(solutions) = steps.into_iter().map(found).find(|solutions| !solutions.is_empty()) else {
                return rest.is_empty()
                    || (rest.iter().all(|id| self.variables[id].is_capture) && self.solve_with_fresh_variables(&rest));
            };
            if !self.settle(solutions) {
                return false;
            }
        }
    }

    /// The solution that the bounds of this kind, or of one that is tried before it, call for.
    fn candidate(&self, id: u32, step: Bound) -> Option<Type> {
        let (types, variable) = (self.types, &self.variables[&id]);
        let proper = |kind| self.proper_bounds(id, kind);
        if variable.is_capture {
            let is_ready = step == Bound::Upper && self.dependencies(id).is_empty();
            return is_ready.then(|| {
                let fresh = types.fresh();
                types.set_bounds(&fresh, types.glb(&proper(Bound::Upper)), proper(Bound::Lower).pop());
                fresh
            });
        }
        let equal = proper(Bound::Equal)
            .into_iter()
            .min_by_key(|bound| (bound.is_unknown(), bound.contains(&Type::is_unknown)));
        if equal.is_some() || step == Bound::Equal {
            return equal;
        }
        let lower = proper(Bound::Lower);
        if !lower.is_empty() || step == Bound::Lower {
            return (!lower.is_empty()).then(|| types.lub(&lower));
        }
        let upper = proper(Bound::Upper);
        let unchecked = variable.is_thrown.then(|| types.classes.named("java/lang/RuntimeException"));
        if let Some(unchecked) = unchecked.filter(|unchecked| upper.iter().all(|it| types.is_subtype(unchecked, it))) {
            return Some(unchecked);
        }
        // `Object` is not stored as a bound, and is no solution while a narrower bound waits for other variables.
        let mut limits = variable.of(Bound::Upper).iter().chain(variable.of(Bound::Equal));
        (!upper.is_empty() || limits.all(|it| self.open(&self.shallow(it)).is_some())).then(|| types.glb(&upper))
    }

    /// Sets solutions, then checks them against the bounds.
    fn settle(&mut self, solutions: Vec<(u32, Type)>) -> bool {
        for (id, solution) in &solutions {
            self.variables.entry(*id).or_default().solution = Some(solution.clone());
        }
        solutions.iter().all(|(id, solution)| {
            let variable = self.variables.entry(*id).or_default();
            let (bounds, is_capture) = (std::mem::take(&mut variable.bounds), variable.is_capture);
            let mut bounds = BOUNDS.into_iter().zip(bounds);
            is_capture
                || bounds.all(|(kind, bounds)| bounds.iter().all(|it| self.relate(solution, Bound::Equal, it, kind)))
        })
    }

    fn solve_with_fresh_variables(&mut self, group: &[u32]) -> bool {
        let (types, group) = (self.types, self.unsolved_among(group));
        let pick = |&id: &u32| {
            let variable = &self.variables[&id];
            let is_fresh = variable.is_capture || variable.of(Bound::Upper).iter().any(|bound| !self.is_proper(bound));
            (id, if is_fresh { types.fresh() } else { types.glb(&self.proper_bounds(id, Bound::Upper)) }, is_fresh)
        };
        let picked: Vec<(u32, Type, bool)> = group.iter().map(pick).collect();
        for (id, solution, _) in &picked {
            self.variables.entry(*id).or_default().solution = Some(solution.clone());
        }
        for (id, fresh, _) in picked.iter().filter(|(.., is_fresh)| *is_fresh) {
            let lower = self.proper_bounds(*id, Bound::Lower).pop().filter(|_| self.variables[id].is_capture);
            types.set_bounds(fresh, types.glb(&self.proper_bounds(*id, Bound::Upper)), lower);
        }
        self.settle(picked.into_iter().map(|(id, solution, _)| (id, solution)).collect())
    }

    /// Before a call's variables join the inference around it, javac makes each one in the result equal to a variable
    /// that bounds it and has the same bounds otherwise. The JLS has no such rule: it comes of `InferenceContext.min`.
    /// In `f(new ArrayList<>(asList(x)))` it gives the array the class that the target asks of the list.
    pub fn merge_equivalent(&mut self, result: &Type) {
        let mut roots = Vec::new();
        self.unsolved_in(result, &mut roots);
        for root in roots.into_iter().filter_map(|id| self.open(&Type::Inference(id))).collect::<Vec<_>>() {
            let variable = &self.variables[&root];
            let linked = variable.of(Bound::Lower).iter().chain(variable.of(Bound::Upper));
            let mut linked = linked.filter_map(|bound| self.open(&self.shallow(bound)));
            if let Some(other) = linked.find(|&other| other != root && self.have_same_bounds(root, other)) {
                self.variables.entry(other).or_default().is_merged = true;
                self.failed |= !self.same(&Type::Inference(root), &Type::Inference(other));
            }
        }
    }

    fn have_same_bounds(&self, one: u32, other: u32) -> bool {
        let bounds = |id: u32, kind| {
            let all = self.variables[&id].of(kind).iter().map(|bound| self.instantiate(bound));
            all.filter(|bound| !matches!(bound, Type::Inference(it) if [one, other].contains(it)))
                .collect::<HashSet<_>>()
        };
        // javac compares the bounds by identity, and the `Object` of a source is not that of a class file.
        self.variables[&one].is_from_source == self.variables[&other].is_from_source
            && BOUNDS.into_iter().all(|kind| bounds(one, kind) == bounds(other, kind))
    }

    /// Constrains the result of a generic method. `is_nested` says that the call is an argument or a lambda's result.
    pub fn result_fits(&mut self, result: &Type, target: &Type, is_strict: bool, is_nested: bool) -> bool {
        let (result, target) = (self.shallow(result), self.shallow(target));
        let result = match self.open(&result) {
            Some(id) if self.needs_early_solution(id, &target) => {
                self.solve(&[id]);
                self.types.capture(&self.shallow(&result))
            }
            None if is_nested => self.capture(&result),
            _ => result,
        };
        if is_strict { self.subtype_unchecked(&result, &target) } else { self.convertible(&result, &target) }
    }

    fn needs_early_solution(&self, id: u32, target: &Type) -> bool {
        let (types, variable) = (self.types, &self.variables[&id]);
        let bounds = |kind| variable.of(kind).iter().map(|bound| self.instantiate(bound));
        if target.is_primitive() {
            return BOUNDS.into_iter().flat_map(bounds).any(|bound| types.primitive(&bound).is_some());
        }
        let below = || bounds(Bound::Equal).chain(bounds(Bound::Lower));
        let is_raw_below =
            |class| below().any(|bound| matches!(types.as_super(&bound, class), Some(Type::Class(_, None))));
        if !target.arguments().is_empty() && target.class().is_some_and(is_raw_below) {
            return true;
        }
        let lower = self.proper_bounds(id, Bound::Lower);
        let differ = |one: &Type, other: &Type| {
            let classes = types.concrete_bounds(one).into_iter().filter_map(|bound| bound.class());
            classes.flat_map(|class| types.classes.ancestry(class).classes.clone()).any(|class| {
                matches!((types.as_super(one, class), types.as_super(other, class)),
                    (Some(Type::Class(_, Some(a))), Some(Type::Class(_, Some(b)))) if a != b)
            })
        };
        !target.has_wildcards()
            && (below().any(|bound| bound.has_wildcards())
                || lower.iter().enumerate().any(|(at, one)| lower[..at].iter().any(|other| differ(one, other))))
    }
}
