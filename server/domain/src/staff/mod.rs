//! The accounts of the back office and their roles (R12). An account is apart from its holder's
//! personal one (R11).

mod account;
pub mod api_key;
mod grants;
pub mod review;
mod role;
pub mod session;
mod upkeep;

pub use account::{Member, RoleGrant, all, by_id, find, within};
pub use grants::{
    GrantError, Granter, NewGrant, end, end_by, end_grant, end_grants_of, grant, remove_unit,
    reorganise, unlock,
};
pub use role::{Permission, Role};
pub use upkeep::upkeep;
