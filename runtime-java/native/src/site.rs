//! A checked place in the program, and its plans for the classes that it meets.

use std::sync::Arc;

use lasco_engine::{Input, Known, Owner};
use lasco_policy::{Attribute, Place, Value};

use crate::failure::{Failure, Result};
use crate::policies::{Enforced, Group};
use crate::runtime::Runtime;
use crate::violation::Origin;

/// Where Java finds an input. The numbers are those of `Plan.java`.
#[derive(Clone, Copy)]
enum Supply {
    Value = 0,
    SourceField = 1,
    TargetField = 2,
    SourceId = 3,
    TargetId = 4,
}

pub struct Site {
    /// `FILE:LINE`.
    at: String,
    /// `None` at a site of states.
    name: Option<String>,
    pieces: Vec<(Arc<Enforced>, Place)>,
    /// The names of the policies for which its events are trusted.
    trusted: Vec<String>,
    /// Each event attribute, with the position of its value.
    values: Vec<(Attribute, usize)>,
    /// The fields that may be read of the source and of the target; `None` if nothing about that end matters.
    fields: [Option<Vec<String>>; 2],
}

/// The class at one end of a site.
pub struct Shape {
    /// Its own name comes first.
    pub classes: Vec<String>,
    /// False for an instance of it.
    pub is_class: bool,
    /// Those of the site's fields that it has.
    pub fields: Vec<String>,
}

/// A site specialised for the classes of its ends.
pub struct Plan {
    pub engine: lasco_engine::Site,
    /// The engine's inputs, then any more that a recording needs.
    pub inputs: Vec<Input>,
    /// What `Native.needs` gives Java.
    pub needs: Vec<i32>,
    /// What `Native.routes` gives Java.
    pub routes: Vec<String>,
    pub tag: u64,
    pub policies: Group,
    /// The names of the policies for which its events are trusted. The site need not have their edges.
    pub trusted: Vec<String>,
    /// What a recording must say although the plan has folded it away.
    pub constants: Vec<(Input, Value)>,
}

impl Site {
    /// `pieces` is a list such as `0.1,2.0` of policies and their edges or nodes; without it, all of them.
    /// `trusted` is a list such as `0,2` of policies.
    pub fn new(
        runtime: &Runtime,
        group: &Group,
        at: String,
        name: Option<String>,
        pieces: Option<&str>,
        trusted: &str,
        values: &[String],
    ) -> Result<Self> {
        let pieces = match pieces {
            Some(list) => chosen(group, list, name.is_some()).ok_or_else(|| Failure::internal("an unknown edge"))?,
            None => pieces_of(group, name.is_some()),
        };
        let trusted = trusted.split_terminator(',').map(|number| Some(numbered(group, number)?.policy().name.clone()));
        let trusted = trusted.collect::<Option<_>>().ok_or_else(|| Failure::internal("an unknown policy"))?;
        let values = values.iter().enumerate();
        let values =
            values.flat_map(|(index, names)| names.split('=').map(move |name| (Attribute::of_event(name), index)));
        let mut site = Self { at, name, pieces, trusted, values: values.collect(), fields: [None, None] };

        let inputs = site.with_recorded(runtime, site.specialise([None, None]).inputs());
        site.fields = [Owner::Source, Owner::Target].map(|owner| {
            let mut attributes = inputs.iter().filter(|input| input.owner == owner).peekable();
            // Java needs the object of a state in any case, to know whether it is still under construction.
            if attributes.peek().is_none() && (site.name.is_some() || owner == Owner::Source) {
                return None;
            }
            let field = |input: &Input| match input.attribute.root() {
                Attribute::Field(name) => Some(name.clone()),
                _ => None,
            };
            Some(attributes.filter_map(field).collect())
        });
        Ok(site)
    }

    pub fn fields(&self, of_target: bool) -> Option<&[String]> {
        self.fields[usize::from(of_target)].as_deref()
    }

    pub fn is_covered_by(&self, group: &Group) -> bool {
        self.pieces.iter().all(|(policy, _)| group.iter().any(|other| Arc::ptr_eq(policy, other)))
    }

    /// Whether nothing can fit. An end without a shape may be anything.
    pub fn is_inert(&self, shapes: [Option<&Shape>; 2]) -> bool {
        self.specialise(shapes).is_inert()
    }

    /// `None` if nothing can fit. Each end that has [`Self::fields`] needs a shape.
    pub fn plan(&self, runtime: &Runtime, shapes: [Option<&Shape>; 2]) -> Result<Option<Plan>> {
        let engine = self.specialise(shapes);
        if engine.is_inert() {
            return Ok(None);
        }
        let inputs = self.with_recorded(runtime, engine.inputs());
        let lasting_ids = engine.needs_lasting_ids() || runtime.recorder.is_some() || runtime.reporter.has_file();
        let is_optional = |end| lasting_ids && runtime.recorder.is_none() && engine.can_rehearse_without(end);
        let [has_state, steps] = self.stepping(&engine);
        let flags = [lasting_ids, is_optional(Owner::Source), is_optional(Owner::Target), has_state, steps];
        let mut needs = flags.map(i32::from).to_vec();
        let mut routes = Vec::new();
        for input in &inputs {
            let (supply, index, route) = self.route(input).ok_or_else(|| Failure::internal("a site lacks an input"))?;
            needs.extend([supply as i32, index as i32]);
            routes.push(route);
        }
        let mut policies: Group = self.pieces.iter().map(|(policy, _)| policy.clone()).collect();
        policies.dedup_by(|a, b| Arc::ptr_eq(a, b));
        let ends = shapes.map(|shape| shape.map(Shape::label));
        let tag = runtime.origins.tag(Origin { at: self.at.clone(), name: self.name.clone(), ends, lasting_ids });
        let constants = if runtime.recorder.is_some() { self.constants(shapes) } else { Vec::new() };
        Ok(Some(Plan { engine, inputs, needs, routes, tag, policies, trusted: self.trusted.clone(), constants }))
    }

    /// Whether an event bears on the state of its target that Java follows, and whether Java may allow it by that alone.
    fn stepping(&self, engine: &lasco_engine::Site) -> [bool; 2] {
        let is_stepped = |monitor| self.pieces.iter().any(|(it, _)| it.is_stepped && Arc::ptr_eq(&it.monitor, monitor));
        let has_state = engine.monitors().any(|monitor| is_stepped(monitor) && !monitor.is_stateless());
        let others: Vec<_> = engine.inputs().iter().filter(|input| input.attribute != Attribute::Id).collect();
        let has_plain_inputs = match others[..] {
            [] => true,
            [only] => matches!(self.supply(only), Some((Supply::Value, 0))),
            _ => false,
        };
        let pays = engine.monitors().any(|monitor| monitor.is_restless());
        [has_state, has_state && has_plain_inputs && pays && engine.monitors().all(is_stepped)]
    }

    fn specialise(&self, shapes: [Option<&Shape>; 2]) -> lasco_engine::Site {
        let live = self.pieces.iter().filter(|(policy, _)| !policy.is_deleted());
        let pieces: Vec<_> = live.map(|(policy, place)| (policy.monitor.clone(), *place)).collect();
        lasco_engine::Site::new(&pieces, &|input| self.known(input, shapes))
    }

    fn known(&self, input: &Input, [source, target]: [Option<&Shape>; 2]) -> Known {
        match (input.owner, &input.attribute) {
            (Owner::Source, attribute) => source.map_or(Known::Unknown, |shape| shape.known(attribute)),
            (Owner::Target, attribute) => target.map_or(Known::Unknown, |shape| shape.known(attribute)),
            (Owner::Event, Attribute::Name) => self.name.as_deref().map_or(Known::Missing, |n| Known::Value(n.into())),
            (Owner::Event, Attribute::Time) => Known::Unknown,
            (Owner::Event, Attribute::Called) if self.has(&Attribute::Returned) => Known::Value(false.into()),
            // An event from the API that has only a result stands for a call and for its return.
            (Owner::Event, Attribute::Returned) if self.has(&Attribute::Returned) || self.has(&Attribute::Result) => {
                Known::Value(true.into())
            }
            (Owner::Event, _) => self.route(input).map_or(Known::Missing, |_| Known::Unknown),
        }
    }

    fn has(&self, attribute: &Attribute) -> bool {
        self.values.iter().any(|(name, _)| name.root() == attribute)
    }

    /// Where Java starts, and the steps from there to the input as `Route.java` reads them.
    fn route(&self, input: &Input) -> Option<(Supply, usize, String)> {
        // The engine forgets ids, so a program may not make them up.
        let is_member_id = matches!(input.attribute, Attribute::Member(..)) && input.attribute.is_object_id();
        if let Some((supply, index)) = self.supply(input).filter(|_| !is_member_id) {
            return Some((supply, index, String::new()));
        }
        let (whole, steps) = match &input.attribute {
            Attribute::Size(whole) => (whole, " #size".to_owned()),
            Attribute::Member(whole, path) => {
                let step =
                    |step| if let Attribute::Field(name) = step { format!(" {name}") } else { format!(" #{step}") };
                (whole, Attribute::along(path).into_iter().map(step).collect())
            }
            _ => return None,
        };
        let (supply, index, route) = self.route(&Input { owner: input.owner, attribute: (**whole).clone() })?;
        Some((supply, index, route + &steps))
    }

    fn supply(&self, input: &Input) -> Option<(Supply, usize)> {
        let position = |of_target, name| self.fields(of_target)?.iter().position(|field| field == name);
        match (input.owner, &input.attribute) {
            (Owner::Event, attribute) => {
                self.values.iter().find(|(name, _)| name == attribute).map(|&(_, index)| (Supply::Value, index))
            }
            (Owner::Source, Attribute::Id) => Some((Supply::SourceId, 0)),
            (Owner::Target, Attribute::Id) => Some((Supply::TargetId, 0)),
            (Owner::Source, Attribute::Field(name)) => Some((Supply::SourceField, position(false, name)?)),
            (Owner::Target, Attribute::Field(name)) => Some((Supply::TargetField, position(true, name)?)),
            _ => None,
        }
    }

    /// A recording names the objects of every record, whether the engine needs them or not.
    fn with_recorded(&self, runtime: &Runtime, inputs: &[Input]) -> Vec<Input> {
        let mut inputs = inputs.to_vec();
        for owner in self.ends().iter().filter(|_| runtime.recorder.is_some()) {
            let id = Input { owner: *owner, attribute: Attribute::Id };
            if !inputs.contains(&id) {
                inputs.push(id);
            }
        }
        inputs
    }

    fn ends(&self) -> &'static [Owner] {
        if self.name.is_some() { &[Owner::Source, Owner::Target] } else { &[Owner::Target] }
    }

    fn constants(&self, shapes: [Option<&Shape>; 2]) -> Vec<(Input, Value)> {
        let of_ends = self.ends().iter().flat_map(|&owner| {
            [Attribute::Type, Attribute::Class, Attribute::Classes].map(|attribute| Input { owner, attribute })
        });
        let of_event = [Attribute::Name, Attribute::Returned].map(|attribute| Input { owner: Owner::Event, attribute });
        let is_wanted = |input: &Input| input.attribute == Attribute::Name || self.has(&Attribute::Returned);
        let constant = |input| match self.known(&input, shapes) {
            Known::Value(value) => Some((input, value)),
            Known::Missing | Known::Unknown => None,
        };
        of_event.into_iter().filter(is_wanted).chain(of_ends).filter_map(constant).collect()
    }
}

impl Shape {
    fn label(&self) -> String {
        format!("{}{}", if self.is_class { "class " } else { "" }, self.classes[0])
    }

    fn known(&self, attribute: &Attribute) -> Known {
        match attribute.root() {
            Attribute::Type => Known::Value(if self.is_class { "class" } else { "instance" }.into()),
            Attribute::Class => Known::Value(self.classes[0].as_str().into()),
            Attribute::Classes => Known::Value(self.classes.iter().map(|name| Value::from(name.as_str())).collect()),
            Attribute::Field(name) if !self.fields.contains(name) => Known::Missing,
            _ => Known::Unknown,
        }
    }
}

/// Every edge of the policies, or every isolated node.
fn pieces_of(group: &Group, edges: bool) -> Vec<(Arc<Enforced>, Place)> {
    let mut pieces = Vec::new();
    for enforced in group {
        let places = enforced.policy().places().filter(|&place| is_piece(enforced, place, edges));
        pieces.extend(places.map(|place| (enforced.clone(), place)));
    }
    pieces
}

fn chosen(group: &Group, list: &str, edges: bool) -> Option<Vec<(Arc<Enforced>, Place)>> {
    let piece = |pair: &str| {
        let (policy, index) = pair.split_once('.')?;
        let (enforced, index) = (numbered(group, policy)?, index.parse().ok()?);
        let place = if edges { Place::Edge(index) } else { Place::Node(index) };
        is_piece(enforced, place, edges).then(|| (enforced.clone(), place))
    };
    list.split_terminator(',').map(piece).collect()
}

fn numbered<'g>(group: &'g Group, number: &str) -> Option<&'g Arc<Enforced>> {
    group.get(number.parse::<usize>().ok()?)
}

fn is_piece(enforced: &Enforced, place: Place, edges: bool) -> bool {
    let policy = enforced.policy();
    match place {
        Place::Edge(edge) => edges && edge < policy.edges.len(),
        Place::Node(node) => !edges && node < policy.nodes.len() && policy.is_isolated(node),
    }
}
