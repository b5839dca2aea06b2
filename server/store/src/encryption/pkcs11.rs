//! A master key on a PKCS#11 token, which wraps and unwraps with AES-256-GCM inside the token.

use cardpass_protocol::secret::random;
use cryptoki::context::{CInitializeArgs, CInitializeFlags, Pkcs11};
use cryptoki::error::{Error, RvError};
use cryptoki::mechanism::Mechanism;
use cryptoki::mechanism::aead::GcmParams;
use cryptoki::object::{Attribute, ObjectClass, ObjectHandle};
use cryptoki::session::{Session, UserType};
use cryptoki::slot::Slot;
use cryptoki::types::AuthPin;
use zeroize::Zeroizing;

use super::error::VaultError;
use crate::error::InternalError;
use crate::settings::{KeySettings, Password};

/// The start of the label of every key that Cardpass generates.
pub const LABEL_PREFIX: &str = "cardpass-";
const NONCE: usize = 12;

/// An AES key on a token, with what is needed to use it.
pub struct Key {
    pub label: String,
    library: Pkcs11,
    slot: Slot,
    pin: Password,
}

impl Key {
    /// Generates a key that cannot be extracted from the token.
    pub fn generate(settings: &KeySettings) -> Result<Self, VaultError> {
        let id = random::<8>();
        let key = Self::at(settings, format!("{LABEL_PREFIX}{}", hex::encode(id)))?;
        let template = [
            Attribute::Label(key.label.clone().into()),
            Attribute::Id(id.into()),
            Attribute::ValueLen(32.into()),
            Attribute::Token(true),
            Attribute::Private(true),
            Attribute::Sensitive(true),
            Attribute::Extractable(false),
            Attribute::Encrypt(true),
            Attribute::Decrypt(true),
        ];
        key.log_in()?.generate_key(&Mechanism::AesKeyGen, &template)?;
        Ok(key)
    }

    /// The token's key with this label.
    pub fn find(settings: &KeySettings, label: &str) -> Result<Self, VaultError> {
        let key = Self::at(settings, label.to_owned())?;
        key.handle(&key.log_in()?)?;
        Ok(key)
    }

    fn at(settings: &KeySettings, label: String) -> Result<Self, VaultError> {
        let module = settings.dir.join(settings.pkcs11_module.clone().unwrap_or_default());
        let library = Pkcs11::new(&module)
            .map_err(|cause| VaultError::Token(format!("{}: {cause}", module.display())))?;
        match library.initialize(CInitializeArgs::new(CInitializeFlags::OS_LOCKING_OK)) {
            Ok(()) | Err(Error::Pkcs11(RvError::CryptokiAlreadyInitialized, _)) => {}
            Err(error) => return Err(error.into()),
        }
        let wanted = &settings.pkcs11_token;
        let mut slots = library.get_slots_with_initialized_token()?;
        slots.retain(|&slot| {
            library.get_token_info(slot).is_ok_and(|token| token.label() == wanted)
        });
        match slots[..] {
            [slot] => Ok(Self { label, library, slot, pin: settings.pkcs11_pin.clone() }),
            [] => Err(VaultError::Token(format!("no token has the label {wanted:?}"))),
            _ => Err(VaultError::Token(format!("several tokens have the label {wanted:?}"))),
        }
    }

    fn log_in(&self) -> Result<Session, VaultError> {
        let session = self.library.open_rw_session(self.slot)?;
        match session.login(UserType::User, Some(&AuthPin::from(self.pin.expose()))) {
            Ok(()) | Err(Error::Pkcs11(RvError::UserAlreadyLoggedIn, _)) => Ok(session),
            Err(Error::Pkcs11(RvError::PinIncorrect | RvError::PinLenRange, _)) => {
                Err(VaultError::Token("the setting pkcs11_pin is not its PIN".into()))
            }
            Err(error) => Err(error.into()),
        }
    }

    fn handle(&self, session: &Session) -> Result<ObjectHandle, VaultError> {
        let label = Attribute::Label(self.label.clone().into());
        let found = session.find_objects(&[Attribute::Class(ObjectClass::SECRET_KEY), label])?;
        found.first().copied().ok_or_else(|| VaultError::WrongKey {
            wanted: self.label.clone(),
            found: "the token has no key with that label".into(),
        })
    }

    /// Encrypts. The result is the nonce, and then the ciphertext with its tag.
    pub fn seal(&self, plain: &[u8], context: &[u8]) -> Result<Vec<u8>, VaultError> {
        // Some tokens write a nonce of their own over this one.
        let session = self.log_in()?;
        let mut nonce = random::<NONCE>();
        let sealed = session.encrypt(&gcm(&mut nonce, context)?, self.handle(&session)?, plain)?;
        Ok([&nonce[..], &sealed].concat())
    }

    /// Undoes [`Key::seal`].
    pub fn open(&self, sealed: &[u8], context: &[u8]) -> Result<Zeroizing<Vec<u8>>, VaultError> {
        let (&(mut nonce), sealed) =
            sealed.split_first_chunk().ok_or(InternalError::Damaged("data key"))?;
        let session = self.log_in()?;
        Ok(session.decrypt(&gcm(&mut nonce, context)?, self.handle(&session)?, sealed)?.into())
    }
}

fn gcm<'a>(nonce: &'a mut [u8; NONCE], context: &'a [u8]) -> Result<Mechanism<'a>, Error> {
    GcmParams::new(nonce, context, 128.into()).map(Mechanism::AesGcm)
}

impl From<Error> for VaultError {
    fn from(error: Error) -> Self {
        Self::Token(error.to_string())
    }
}
