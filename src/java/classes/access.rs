//! Which members are inherited, and which may be used where (JLS 6.6).

use super::declaration::Flags;
use super::{Classes, Scope};
use crate::java::types::ClassId;

impl Classes {
    /// Whether `heir` inherits a member of its supertype `owner`, hiding and overriding aside.
    pub(super) fn is_inherited(&self, flags: Flags, owner: ClassId, heir: ClassId) -> bool {
        if owner == heir || flags.has(Flags::PUBLIC) {
            true
        } else if flags.has(Flags::PRIVATE) || self[heir].is_interface() {
            false
        } else {
            let ancestry = self.ancestry(heir);
            let mut between = ancestry.classes.iter().take_while(|&&class| class != owner);
            flags.has(Flags::PROTECTED) || between.all(|&class| self[class].package == self[owner].package)
        }
    }

    /// `through` is the class of the object, when an instance member is reached other than by `super`.
    pub fn may_use(&self, flags: Flags, owner: ClassId, through: Option<ClassId>, scope: &Scope) -> bool {
        if flags.has(Flags::PUBLIC) {
            true
        } else if flags.has(Flags::PRIVATE) {
            scope.class().is_some_and(|here| self[here].outermost == self[owner].outermost)
        } else if *self[owner].package == *self.package_at(scope) {
            true
        } else {
            let through = through.filter(|_| !flags.has(Flags::STATIC));
            let grants = |here: ClassId| {
                !self[here].is_interface()
                    && self.may_be_subclass(here, owner)
                    && through.is_none_or(|class| self.may_be_subclass(class, here))
            };
            flags.has(Flags::PROTECTED) && scope.classes().any(grants)
        }
    }

    /// Whether a class is surely accessible. The classes around it need not be.
    pub fn is_accessible(&self, id: ClassId, scope: &Scope) -> bool {
        let class = &self[id];
        let is_local = class.outer.is_none() && class.internal_name.is_none();
        let is_foreign_protected = class.has(Flags::PROTECTED) && *class.package != *self.package_at(scope);
        match class.outer {
            Some(outer) if is_foreign_protected => scope.classes().any(|here| self.is_subclass(here, outer)),
            _ => is_local || self.may_use(class.declaration.flags, id, None, scope),
        }
    }
}
