//! The attributes of a person, and the claims that carry each.

use cardpass_store::named;

named! {
    /// Something that a party may be told.
    pub enum Attribute {
        /// The national id.
        NationalId = "national_id" | "id",
        /// The user name.
        Username = "username",
        /// Given name and family name.
        Name = "name",
        /// The e-mail address, once it is confirmed.
        Email = "email",
        /// The date of birth.
        Born = "born",
        /// The home address.
        Address = "address",
        /// The kinds of the affiliations that have not ended.
        Affiliation = "affiliation",
        /// The full name of the person's unit.
        Unit = "unit",
    }
}

impl Attribute {
    /// The claims that carry it.
    pub fn claims(self) -> &'static [&'static str] {
        match self {
            Self::NationalId => &["national_id"],
            Self::Username => &["preferred_username"],
            Self::Name => &["name", "given_name", "family_name"],
            Self::Email => &["email", "email_verified"],
            Self::Born => &["birthdate"],
            Self::Address => &["address"],
            Self::Affiliation => &["affiliation"],
            Self::Unit => &["unit"],
        }
    }
}
