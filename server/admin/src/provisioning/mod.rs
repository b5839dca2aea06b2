//! Taking people from other systems (R2): files, an LDAP directory and SCIM.

mod causes;
pub mod file;
pub mod ldap;
pub mod run;
pub mod scim;
mod words;
