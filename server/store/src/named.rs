//! Enums whose variants have one name in the store, the audit log, settings, forms and commands.

/// The text names no variant.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("it must be one of: {}", .0.join(", "))]
pub struct Unnamed(pub Vec<&'static str>);

/// Whether two names differ at most in case and in what stands between their words.
pub fn is_same_name(one: &str, other: &str) -> bool {
    let letters = |text: &str| text.to_lowercase().replace(['-', '_', ' '], "");
    one == other || letters(one) == letters(other)
}

/// Declares such an enum. After a variant's name, `|` adds others by which it is understood.
#[macro_export]
macro_rules! named {
    ($(#[$doc:meta])* pub enum $type:ident {
        $($(#[$each:meta])* $variant:ident = $name:literal $(| $alias:literal)*),* $(,)?
    }) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum $type { $($(#[$each])* $variant),* }

        impl $type {
            /// Every variant.
            #[allow(dead_code)]
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// Its name.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name),* }
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str(self.name())
            }
        }

        impl std::str::FromStr for $type {
            type Err = $crate::named::Unnamed;

            fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
                [$(($name, Self::$variant) $(, ($alias, Self::$variant))*),*]
                    .into_iter()
                    .find(|(name, _)| $crate::named::is_same_name(name, text))
                    .map(|(_, variant)| variant)
                    .ok_or_else(|| $crate::named::Unnamed(vec![$($name),*]))
            }
        }

        impl serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, to: S) -> std::result::Result<S::Ok, S::Error> {
                to.serialize_str(self.name())
            }
        }

        impl<'de> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
                <String as serde::Deserialize>::deserialize(from)?.parse().map_err(serde::de::Error::custom)
            }
        }

        impl $crate::ToValue for $type {
            const NULL: $crate::Value = $crate::Value::Text(None);

            fn to_value(self) -> $crate::Value {
                $crate::Value::Text(Some(self.name().into()))
            }
        }

        impl $crate::FromValue for $type {
            fn from_column(column: $crate::Column<'_>) -> $crate::Result<Option<Self>> {
                let damaged = |_| $crate::InternalError::Damaged(stringify!($type));
                column.read::<String>()?.map(|name| name.parse().map_err(damaged)).transpose()
            }
        }
    };
}
