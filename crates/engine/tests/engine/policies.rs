//! Well-known policies. The benchmark uses these too.

pub const CHINESE_WALL: &str = r#"
c -> a  where name = "read"
c -> b  where name = "read"
a       where owner = $A && sector = $S
b       where owner = $B && sector = $S  require $A = $B"#;

pub const NO_WRITE_AFTER_CLOSE: &str = r#"
* -> f  where name = "close" && time = $T
* -> f  where name = "write" && time > $T  require false"#;

pub const SEPARATION_OF_DUTY: &str = r#"
@may-equal r a
r -> p  where name = "request"
a -> p  where name = "approve"
r       where user = $R
a       where user = $A  require $A != $R"#;

pub const HTTP_THEN_NFS: &str = r#"
a -> b  where name = "http" && time = $T
b -> c  where name = "nfs" && time > $T  require false"#;

pub const STALE_ITERATOR: &str = r#"
list -> it  where name = "iterator" && time = $MADE
* -> list   where name = "add" && time = $CHANGED && time > $MADE
* -> it     where name = "next" && time > $CHANGED  require false"#;

pub const CASH_LIMIT: &str = r#"* -> *  where name = "dispense"  require amount <= 500"#;

pub const LOGIN_FIRST: &str = r#"
u -> s     where name = "use"  require false
no u -> s  where name = "login""#;

pub const HAS_NEXT: &str = r#"
* -> it     where name = "next" && time = $T
* -> it     where name = "next" && time > $T  require false
no * -> it  where name = "hasNext" && time > $T"#;
