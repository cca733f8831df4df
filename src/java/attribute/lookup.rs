//! Finds the methods that a call may mean (JLS 15.12.1, 15.12.2.1).

use super::Attributor;
use crate::java::classes::Scope;
use crate::java::classes::declaration::{CONSTRUCTOR, Flags};
use crate::java::types::{ClassId, MethodId, Name, Type};

#[derive(Clone)]
pub(super) struct Candidate {
    pub id: MethodId,
    /// The type that it is a member of, or that it constructs.
    pub site: Type,
    /// No missing type could override it, so it is the callee of arguments that have exactly its parameter types.
    pub is_foremost: bool,
    /// The methods with the same parameters in the other bounds of the receiver's type.
    pub twins: Vec<MethodId>,
}

#[derive(Clone, Default)]
pub(super) struct Lookup {
    pub candidates: Vec<Candidate>,
    /// There may be more candidates; this has the name of the missing type, if there is one to give.
    pub gap: Option<Option<Name>>,
    /// The class's own type arguments are to be inferred.
    pub is_diamond: bool,
}

impl Lookup {
    pub fn missing(name: Option<Name>) -> Self {
        Self { gap: Some(name), ..Self::default() }
    }

    fn add(&mut self, other: Self) {
        self.gap = self.gap.take().or(other.gap);
        for candidate in other.candidates {
            if self.candidates.iter().all(|known| known.id != candidate.id) {
                self.candidates.push(candidate);
            }
        }
    }
}

impl Attributor<'_> {
    /// The accessible methods of a type. `is_super` lifts the limits on protected ones.
    pub(super) fn methods_of(&self, site: &Type, name: &str, is_super: bool, scope: &Scope) -> Lookup {
        let mut lookup = Lookup::default();
        let bounds = self.types.concrete_bounds(site);
        for bound in &bounds {
            lookup.add(match (bound, self.classes.object()) {
                (Type::Array(_), Type::Class(object, _)) => self.members(object, bound, name, None, scope),
                (Type::Class(class, _), _) => {
                    self.members(*class, &self.types.capture(bound), name, (!is_super).then_some(*class), scope)
                }
                _ => Lookup::missing(bound.missing_name()),
            });
        }
        if bounds.len() > 1 {
            let erased = |it: &Candidate| self.types.signature(it.id, &it.site, &[]).map(|ty| self.types.erase(ty));
            let all: Vec<_> = lookup.candidates.iter().map(|it| (it.id, erased(it).parameters)).collect();
            for (candidate, (id, own)) in lookup.candidates.iter_mut().zip(&all) {
                candidate.is_foremost = false;
                candidate.twins = all.iter().filter(|it| it.0 != *id && it.1 == *own).map(|it| it.0).collect();
            }
        }
        lookup
    }

    fn members(&self, class: ClassId, site: &Type, name: &str, through: Option<ClassId>, scope: &Scope) -> Lookup {
        let classes = self.classes;
        let ancestry = classes.ancestry(class);
        let is_array_clone = matches!(site, Type::Array(_)) && name == "clone";
        let is_generated =
            |&owner: &ClassId| classes[owner].has(Flags::SCHEMA) || self.lombok_may_generate(owner, name);
        let generator = match name {
            CONSTRUCTOR => Some(class).filter(is_generated),
            _ => ancestry.classes.iter().copied().find(is_generated),
        };
        let candidate =
            |&id: &MethodId| {
                let flags = classes.method(id).flags;
                let is_below_gaps = !classes[id.class].is_interface()
                    && generator.is_none_or(|generator| classes.is_subclass(id.class, generator))
                    && (!ancestry.lacks_superclass || classes.ancestry(id.class).lacks_superclass);
                let is_foremost = id.class == class || flags.has(Flags::FINAL) || is_below_gaps;
                let is_for_subclass = name == CONSTRUCTOR && through.is_none() && flags.has(Flags::PROTECTED);
                (is_array_clone || is_for_subclass || classes.may_use(flags, id.class, through, scope))
                    .then(|| Candidate { id, site: site.clone(), is_foremost, twins: Vec::new() })
            };
        Lookup {
            candidates: classes.methods_named(class, name).iter().filter_map(candidate).collect(),
            gap: ancestry.gap.clone().filter(|_| name != CONSTRUCTOR).or(generator.map(|_| None)),
            is_diamond: false,
        }
    }

    fn lombok_may_generate(&self, class: ClassId, name: &str) -> bool {
        const WHOLE: [&str; 8] =
            [CONSTRUCTOR, "equals", "hashCode", "toString", "canEqual", "builder", "toBuilder", "build"];
        let is_for_field = |field: &str| {
            let stem = |prefix| {
                name.strip_prefix(prefix).is_some_and(|rest: &str| field.to_lowercase().ends_with(&rest.to_lowercase()))
            };
            name == field || ["get", "set", "is", "with"].into_iter().any(stem)
        };
        let class = &self.classes[class];
        class.has(Flags::LOMBOK)
            && (WHOLE.contains(&name) || class.declaration.fields.iter().any(|it| is_for_field(&it.name)))
    }

    /// `is_subclass` says that a subclass is being constructed. An anonymous class of an interface extends `Object`.
    pub(super) fn constructors_of(&self, site: &Type, is_subclass: bool, scope: &Scope) -> Lookup {
        let is_interface = site.class().is_some_and(|class| self.classes[class].is_interface());
        match if is_interface { self.classes.object().class() } else { site.class() } {
            Some(class) => self.members(class, site, CONSTRUCTOR, (!is_subclass).then_some(class), scope),
            None => Lookup::missing(site.missing_name()),
        }
    }

    /// For `m()`: the methods of the innermost class that has any of this name, and that class; or else the imported.
    pub(super) fn methods_in_scope(&self, name: &str, scope: &Scope) -> (Lookup, Option<ClassId>) {
        let mut lookup = Lookup::default();
        let mut add = |mut found: Lookup| {
            let is_sure = lookup.gap.is_none();
            found.candidates.iter_mut().for_each(|candidate| candidate.is_foremost &= is_sure);
            lookup.add(found);
            (!lookup.candidates.is_empty()).then_some(is_sure)
        };
        for class in scope.classes() {
            if let Some(is_sure) = add(self.members(class, &self.classes[class].this_type, name, None, scope)) {
                return (lookup, is_sure.then_some(class));
            }
        }
        for owners in scope.file().into_iter().flat_map(|file| self.classes.static_imports(file, name)) {
            let mut imported = Lookup::default();
            owners.iter().for_each(|owner| imported.add(self.methods_of(owner, name, false, scope)));
            imported.candidates.retain(|candidate| self.classes.method(candidate.id).is_static());
            if add(imported).is_some() {
                break;
            }
        }
        (lookup, None)
    }
}
