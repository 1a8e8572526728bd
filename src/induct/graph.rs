//! The e-graph of one case of a proof.
//!
//! egg keeps the calls, and merges those whose arguments are equal. Each class also has a *value*: a
//! term in normal form in which every call is a variable. Equations between values are solved and
//! substituted, which does the work of the laws of arithmetic and of constructors.

use std::cell::RefCell;
use std::rc::Rc;

use egg::{Analysis, DidMerge, EGraph, Id, Language};
use rustc_hash::{FxHashMap, FxHashSet};

use super::origins::Origins;
use crate::logic::{
    Atom, Cond, Function, Node, Path, Solver, Sort, Subst, Symbol, Term, atoms_of, calls_in,
    only_candidate,
};

/// Each remainder of a division costs a query.
const MOST_REMAINDERS: i64 = 10;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum ENode {
    Call(Function, Vec<Id>),
    /// A value that no call was known to have when its class was first needed.
    Value(Term),
}

impl Language for ENode {
    type Discriminant = Option<Function>;

    fn discriminant(&self) -> Option<Function> {
        match self {
            Self::Call(function, _) => Some(*function),
            Self::Value(_) => None,
        }
    }

    fn matches(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Call(f, _), Self::Call(g, _)) => f == g,
            _ => self == other,
        }
    }

    fn children(&self) -> &[Id] {
        match self {
            Self::Call(_, args) => args,
            Self::Value(_) => &[],
        }
    }

    fn children_mut(&mut self) -> &mut [Id] {
        match self {
            Self::Call(_, args) => args,
            Self::Value(_) => &mut [],
        }
    }
}

/// The analysis that gives each class its value.
#[derive(Clone, Default)]
struct Values {
    /// What has been assumed, or follows from a merge, and has yet to be solved.
    waiting: Vec<Cond>,
}

impl Analysis<ENode> for Values {
    type Data = Term;

    /// [`Graph::add`] sets the value at once.
    fn make(_: &mut EGraph<ENode, Self>, _: &ENode, _: Id) -> Term {
        Term::default()
    }

    fn merge(&mut self, kept: &mut Term, other: Term) -> DidMerge {
        self.waiting.push(Cond::equal(kept, &other));
        DidMerge(false, false)
    }
}

/// A call in the graph.
#[derive(Clone)]
pub struct Site {
    pub function: Function,
    args: Vec<Id>,
    class: Id,
    /// Its value when it was added.
    unknown: Term,
    /// How many rewrites it lies from the claim's own calls.
    pub depth: u32,
    /// Whether it has been rewritten by its definition, or has turned out to be an earlier call.
    pub is_done: bool,
}

#[derive(Clone, Default)]
pub struct Graph {
    egraph: EGraph<ENode, Values>,
    classes: FxHashMap<Term, Id>,
    pub origins: Origins,
    /// In the order added.
    pub sites: Vec<Site>,
    /// What is known of the values, and is not an equation that could be solved.
    pub facts: Vec<Cond>,
    /// The conditions that the facts were found not to decide.
    undecided: FxHashSet<Atom>,
    /// The answer to each query so far, which all cases share.
    refuted: Rc<RefCell<FxHashMap<Vec<Cond>, bool>>>,
    /// The unknowns of calls that have been unfolded, which are the first to be solved for.
    unfolded: FxHashSet<Atom>,
    /// Whether what has been assumed is contradictory.
    pub is_closed: bool,
}

impl Graph {
    fn add(&mut self, node: ENode, value: Term) -> Id {
        let class = self.egraph.add(node);
        self.egraph[class].data = value.clone();
        self.classes.insert(value, class);
        class
    }

    /// The class with this value, which is made if there is none.
    pub fn class(&mut self, value: &Term) -> Id {
        match self.classes.get(value) {
            Some(&class) => self.egraph.find(class),
            None => self.add(ENode::Value(value.clone()), value.clone()),
        }
    }

    /// The classes as they are now known.
    pub fn canonical(&self, classes: &[Id]) -> Vec<Id> {
        classes
            .iter()
            .map(|&class| self.egraph.find(class))
            .collect()
    }

    pub fn value(&self, class: Id) -> &Term {
        &self.egraph[class].data
    }

    pub fn values(&self) -> impl Iterator<Item = &Term> {
        self.egraph.classes().map(|class| &class.data)
    }

    pub fn result(&self, site: &Site) -> &Term {
        self.value(site.class)
    }

    pub fn args(&self, site: &Site) -> Vec<Term> {
        site.args
            .iter()
            .map(|&arg| self.value(arg).clone())
            .collect()
    }

    /// The arguments of each call of the function that has this value.
    pub fn calls_with(&self, value: &Term, function: Function) -> Vec<Vec<Term>> {
        let nodes = self
            .classes
            .get(value)
            .into_iter()
            .flat_map(|&class| self.egraph[class].iter());
        nodes
            .filter(|node| node.discriminant() == Some(function))
            .map(|node| {
                node.children()
                    .iter()
                    .map(|&arg| self.value(arg).clone())
                    .collect()
            })
            .collect()
    }

    /// Extends a binding of variables to values with the calls in the atoms, which it adds.
    pub fn add_calls(
        &mut self,
        atoms: impl IntoIterator<Item = Atom>,
        binding: &mut Subst,
        depth: u32,
    ) {
        for call in calls_in(atoms) {
            let values: Vec<Term> = call.args.iter().map(|arg| binding.term(arg)).collect();
            let (function, args) = (
                call.function,
                Vec::from_iter(values.iter().map(|v| self.class(v))),
            );
            let node = ENode::Call(function, args.clone());
            let class = self.egraph.lookup(node.clone()).unwrap_or_else(|| {
                let unknown = self
                    .origins
                    .unknown(&function.apply(&values), function.sort());
                let class = self.add(node, unknown.clone());
                self.sites.push(Site {
                    function,
                    args,
                    class,
                    unknown,
                    depth,
                    is_done: false,
                });
                class
            });
            binding.insert(call.atom, self.value(class).clone());
        }
    }

    /// Takes a condition on values to be true, from the next [`Self::settle`] on.
    pub fn assume(&mut self, cond: Cond) {
        self.egraph.analysis.waiting.push(cond);
    }

    /// Assumes that the call at a site has this value, by its definition.
    pub fn unfold(&mut self, at: usize, value: &Term) {
        self.sites[at].is_done = true;
        self.unfolded.extend(self.sites[at].unknown.vars());
        self.assume(Cond::equal(self.result(&self.sites[at]), value));
    }

    /// Works out what follows from the assumptions. Values from before are then out of date.
    pub fn settle(&mut self) {
        loop {
            while let Some(cond) = self
                .egraph
                .analysis
                .waiting
                .pop()
                .filter(|_| !self.is_closed)
            {
                self.absorb(cond);
            }
            self.egraph.rebuild();
            if self.is_closed || self.egraph.analysis.waiting.is_empty() && !self.propagate() {
                break;
            }
        }
        let mut seen = FxHashSet::default();
        let (done, open): (Vec<_>, Vec<_>) = self.sites.iter_mut().partition(|site| site.is_done);
        for site in done.into_iter().chain(open) {
            site.args
                .iter_mut()
                .for_each(|arg| *arg = self.egraph.find(*arg));
            site.is_done |= !seen.insert((site.function, site.args.clone()));
        }
    }

    fn absorb(&mut self, cond: Cond) {
        match cond.conjuncts()[..] {
            [] => return,
            [_] if self.facts.contains(&cond) => return,
            [_] => {}
            ref several => return self.egraph.analysis.waiting.extend(several),
        }
        if let Some((var, value)) = self.solution(cond) {
            return self.substitute(var, value);
        }
        if self.truth(cond) == Some(false) {
            self.is_closed = true;
            return;
        }
        self.undecided.clear();
        self.facts.push(cond);
        if let Some((var, value)) = self.multiple(cond) {
            return self.substitute(var, value);
        }
        // A bound that the facts make tight is an equation, which has to reach the arguments of calls.
        let tight = |row: &Term| self.refutes(Cond::holds(row));
        let rows = self
            .facts
            .iter()
            .filter(|fact| is_arithmetic(cond) && shares_variable(**fact, cond));
        if let Some(row) = rows.filter_map(|fact| fact.as_inequality()).find(tight) {
            self.assume(Cond::zero(&row));
        }
    }

    /// A variable that the condition defines, with its value.
    fn solution(&self, cond: Cond) -> Option<(Atom, Term)> {
        if let Some((built, value)) = only_candidate(cond, &self.facts) {
            return Some((value.as_var()?, self.origins.opened(&value, built)));
        }
        if cond.atom().is_var() {
            return Some((cond.atom(), Cond::from(!cond.is_negated()).into()));
        }
        let mut solutions = Vec::new();
        if let Some([a, b]) = cond.as_data_equation() {
            for (var, value) in [(a.as_var(), b.clone()), (b.as_var(), a)] {
                let var = var.filter(|var| !value.vars().contains(var));
                solutions.extend(var.map(|var| (var, value)));
            }
        } else {
            let zero = cond.as_equation()?;
            solutions.extend(
                zero.atoms()
                    .filter_map(|var| Some((var, zero.solve_for(var)?))),
            );
            // A boolean must stay one.
            solutions.retain(|(var, value)| {
                var.sort() != Sort::Bool || Term::from(Cond::holds(value)) == *value
            });
        }
        solutions
            .into_iter()
            .max_by_key(|(var, _)| (self.unfolded.contains(var), var.index()))
    }

    /// A variable whose remainder the facts now fix, as that plus a multiple of a new quotient.
    fn multiple(&self, cond: Cond) -> Option<(Atom, Term)> {
        cond.atom().node().children().into_iter().find_map(|atom| {
            let Node::Mod(dividend, divisor) = &*atom.node() else {
                return None;
            };
            let count = i64::try_from(divisor.as_constant()?)
                .ok()
                .filter(|&k| k <= MOST_REMAINDERS)?;
            let var = dividend.with_offset(0.into()).as_var()?;
            let remainders = (0..count).map(Term::from);
            let mut possible =
                remainders.filter(|each| !self.refutes(Cond::equal(&atom.into(), each)));
            let only = possible.next().filter(|_| possible.next().is_none())?;
            let quotient = self.origins.unknown(&dividend.div(divisor), Sort::Int);
            Some((
                var,
                (dividend - &(&(divisor * &quotient) + &only)).solve_for(var)?,
            ))
        })
    }

    fn substitute(&mut self, var: Atom, value: Term) {
        let holds_var = |atom: Atom| atom.vars().binary_search(&var).is_ok();
        if var.sort().datatype().is_none() {
            let conds = self.facts.iter().chain(&self.egraph.analysis.waiting);
            let atoms = conds
                .map(|cond| cond.atom())
                .chain(self.values().flat_map(Term::atoms));
            let mut products = atoms_of(atoms.filter(|&atom| holds_var(atom)));
            products.retain(|&atom| holds_var(atom) && atom.node().is_non_linear());
            self.origins.note_rewritten(&products, var, &value);
        }
        let mut subst = Subst::single(var, value);
        let waiting = &mut self.egraph.analysis.waiting;
        let count = self.facts.len();
        waiting.extend(self.facts.extract_if(.., |fact| holds_var(fact.atom())));
        if self.facts.len() < count {
            self.undecided.clear();
        }
        for cond in waiting.iter_mut().filter(|cond| holds_var(cond.atom())) {
            *cond = subst.cond(*cond);
        }
        let mut changed = Vec::new();
        for class in self
            .egraph
            .classes_mut()
            .filter(|class| class.data.atoms().any(holds_var))
        {
            class.data = subst.term(&class.data);
            changed.push((class.id, class.data.clone()));
        }
        for (class, value) in changed {
            let twin = *self.classes.entry(value).or_insert(class);
            self.egraph.union(class, twin);
        }
    }

    /// Shortens each disjunction that has a part which is decided. False if there is none.
    fn propagate(&mut self) -> bool {
        for at in (0..self.facts.len()).rev() {
            let parts = alternatives(self.facts[at]);
            if parts.len() > 1 {
                let decided = |&part: &Cond| self.truth(part).map_or(part, Cond::from);
                let shorter = Cond::any(Vec::from_iter(parts.iter().map(decided)));
                if shorter != self.facts[at] {
                    self.facts.remove(at);
                    self.assume(shorter);
                }
            }
        }
        !self.egraph.analysis.waiting.is_empty()
    }

    /// Whether a condition on values is true or false, if the facts plainly say.
    pub fn truth(&mut self, cond: Cond) -> Option<bool> {
        let holds = |cond: Cond| cond == Cond::TRUE || self.facts.contains(&cond);
        if holds(cond) || holds(!cond) {
            return Some(holds(cond));
        }
        if self.undecided.contains(&cond.atom()) {
            return None;
        }
        let truth = [true, false]
            .into_iter()
            .find(|&truth| self.refutes(cond.negate_if(truth)));
        if truth.is_none() {
            self.undecided.insert(cond.atom());
        }
        truth
    }

    /// Whether the condition contradicts the facts of its own kind: arithmetic, or tests of data.
    fn refutes(&self, cond: Cond) -> bool {
        let is_akin = |fact: &Cond| match cond.tested() {
            Some((_, value)) => fact.tested().is_some_and(|test| test.1 == value),
            None if !is_arithmetic(cond) || !is_arithmetic(*fact) => false,
            // Each disjunction or disequation would double the work, so only plain ones are kept.
            None if fact.is_negated() && fact.as_inequality().is_none() => {
                alternatives(*fact).len() == 1
                    && fact.vars().iter().all(|var| cond.vars().contains(var))
            }
            None => true,
        };
        let akin = Path::new(self.facts.iter().copied().filter(is_akin).collect(), None);
        let (mut query, _) = akin.partition(cond.vars().iter().copied());
        let is_plain = cond
            .atom()
            .node()
            .children()
            .iter()
            .all(|atom| atom.is_var());
        if query.is_empty() && (is_plain || !is_arithmetic(cond)) {
            return false;
        }
        query.push(cond);
        query.sort_unstable();
        *self
            .refuted
            .borrow_mut()
            .entry(query)
            .or_insert_with_key(|query| Solver::plainly_refutes(query))
    }
}

/// The parts of a disjunction. Any other condition is its own only part.
pub fn alternatives(cond: Cond) -> Vec<Cond> {
    (!cond).conjuncts().into_iter().map(|part| !part).collect()
}

/// Whether it only compares numbers.
pub fn is_arithmetic(cond: Cond) -> bool {
    match &*cond.atom().node() {
        Node::And(parts) => parts.iter().all(|&part| is_arithmetic(part)),
        Node::AtLeast(form, _) | Node::Equals(form, _) => !form.atoms().any(|atom| {
            matches!(
                *atom.node(),
                Node::Apply(Symbol::Tester(_) | Symbol::Equal(_), _)
            )
        }),
        _ => false,
    }
}

fn shares_variable(a: Cond, b: Cond) -> bool {
    let vars = b.vars();
    a.vars().iter().any(|var| vars.contains(var))
}
