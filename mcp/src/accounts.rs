//! The accounts, which are kept on the disk in two files that only the MCP may touch.

use std::collections::BTreeMap;

use argon2::Argon2;
use argon2::password_hash::{PasswordHasher, PasswordVerifier, phc::PasswordHash};
use b5500_datacomm::plain_text;
use b5500_disk::{Change, Date, DiskError, FileName, FileStore, Name, NewFile, Result, Security};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

const VERSION: u32 = 1;
const LONGEST_PHRASE: usize = 60;
const ACCOUNTS: FileName = FileName::new(Name::literal("SYSTEM"), Name::literal("USERS"));

/// One user. The fields are stored by position, so a change to them needs a new version.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Account {
    /// What the user signs on with, and what marks the user's files.
    pub code: Name,
    /// The name that others see.
    pub phrase: String,
    /// Whether a subsystem's privileged commands are allowed.
    pub supervisor: bool,
    /// Whether a password is asked for. Without one, only the host itself may call.
    pub has_password: bool,
}

impl Account {
    /// An ordinary account with no password, whose phrase is its code.
    pub fn new(code: Name) -> Account {
        Account { code, phrase: code.to_string(), supervisor: false, has_password: false }
    }

    /// The account that every new disk has.
    pub fn guest() -> Account {
        Account::new(Name::GUEST)
    }

    /// The user code that `text` spells: letters and digits, of which the first seven count.
    pub fn code_from(text: &str) -> Option<Name> {
        let spelt = !text.is_empty() && text.chars().all(|sign| sign.is_ascii_alphanumeric());
        // A header's owner field is zero when the file has no owner.
        Name::truncated(text).ok().filter(|code| spelt && *code != Name::ZEROS)
    }
}

/// A password as it was typed. It can be hashed or checked, but not shown.
#[derive(Clone, PartialEq, Eq)]
pub struct Password(String);

/// A password's Argon2id hash, with its salt and parameters.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct HashedPassword(String);

impl Password {
    /// The password `text`. Case counts, and blanks at either end do not.
    pub fn new(text: &str) -> Password {
        Password(text.trim().to_owned())
    }

    /// Hashes the password with a fresh salt. This is slow by design, so the core never calls it.
    pub fn hash(&self) -> Result<HashedPassword> {
        if self.0.is_empty() {
            return Err(DiskError::Invalid("a password cannot be empty".into()));
        }
        let hash = Argon2::default().hash_password(self.0.as_bytes());
        let hash =
            hash.map_err(|error| DiskError::Host(format!("cannot hash a password: {error}")));
        Ok(HashedPassword(hash?.to_string()))
    }
}

/// The accounts on a disk. Nothing is cached, so a change by anybody is seen at once.
#[derive(Clone, Copy)]
pub struct Accounts<'a>(&'a dyn FileStore);

type Hashes = BTreeMap<Name, HashedPassword>;

impl<'a> Accounts<'a> {
    /// The file of password hashes. A replay does not need it, and a recording must leave it out.
    pub const PASSWORDS: FileName = FileName::new(ACCOUNTS.mfid, Name::literal("SECRETS"));

    /// The accounts on `disk`.
    pub fn on(disk: &'a dyn FileStore) -> Accounts<'a> {
        Accounts(disk)
    }

    /// Every account, in order of code.
    pub fn list(self) -> Result<Vec<Account>> {
        Ok(self.read(ACCOUNTS)?.unwrap_or_else(|| vec![Account::guest()]))
    }

    /// The account with this code, if there is one.
    pub fn find(self, code: Name) -> Result<Option<Account>> {
        Ok(self.list()?.into_iter().find(|account| account.code == code))
    }

    /// The account with this code, or an error that says there is none.
    pub fn get(self, code: Name) -> Result<Account> {
        self.find(code)?.ok_or_else(|| no_account(code))
    }

    /// Adds accounts without passwords: all of them, or none if a code is taken.
    pub fn add(self, new: impl IntoIterator<Item = Account>, today: Date) -> Result {
        let mut accounts = self.list()?;
        for account in new {
            let code = account.code;
            let Err(place) = accounts.binary_search_by_key(&code, |other| other.code) else {
                return Err(DiskError::Invalid(format!("there is already an account {code}")));
            };
            let phrase = checked_phrase(&account.phrase)?;
            accounts.insert(place, Account { phrase, has_password: false, ..account });
        }
        self.0.commit(changes(ACCOUNTS, &accounts, today)?)
    }

    /// Changes the name by which others see an account.
    pub fn set_phrase(self, code: Name, phrase: &str, today: Date) -> Result {
        let phrase = checked_phrase(phrase)?;
        self.amend(code, today, |accounts, place, _| accounts[place].phrase = phrase)
    }

    /// Removes an account and its password. The user's files stay on the disk.
    pub fn remove(self, code: Name, today: Date) -> Result {
        self.amend(code, today, |accounts, place, hashes| {
            accounts.remove(place);
            hashes.remove(&code);
        })
    }

    /// Gives an account a password, or takes its password away.
    pub fn set_password(self, code: Name, hash: Option<HashedPassword>, today: Date) -> Result {
        self.amend(code, today, |accounts, place, hashes| {
            accounts[place].has_password = hash.is_some();
            hashes.remove(&code);
            hashes.extend(hash.map(|hash| (code, hash)));
        })
    }

    /// Whether this is the user's password. It is slow by design, so it belongs in an errand.
    pub(crate) fn check_password(self, code: Name, password: &Password) -> bool {
        let hashes: Hashes = self.read(Accounts::PASSWORDS).ok().flatten().unwrap_or_default();
        let hash = hashes.get(&code).and_then(|hash| PasswordHash::new(&hash.0).ok());
        hash.is_some_and(|hash| {
            Argon2::default().verify_password(password.0.as_bytes(), &hash).is_ok()
        })
    }

    fn amend(
        self,
        code: Name,
        today: Date,
        change: impl FnOnce(&mut Vec<Account>, usize, &mut Hashes),
    ) -> Result {
        let mut accounts = self.list()?;
        let mut hashes = self.read(Accounts::PASSWORDS)?.unwrap_or_default();
        let place = accounts.iter().position(|account| account.code == code);
        change(&mut accounts, place.ok_or_else(|| no_account(code))?, &mut hashes);
        let mut both = changes(ACCOUNTS, &accounts, today)?;
        both.extend(changes(Accounts::PASSWORDS, &hashes, today)?);
        self.0.commit(both)
    }

    /// Reads one of the two files. One that a user has made under its name counts for nothing.
    fn read<T: DeserializeOwned>(self, name: FileName) -> Result<Option<T>> {
        if self.0.header(name)?.is_none_or(|header| header.security != Security::System) {
            return Ok(None);
        }
        let bytes = self.0.read_bytes(name)?;
        let damaged = |_| DiskError::Damaged(format!("the accounts in {name} are damaged"));
        let (version, body) = postcard::take_from_bytes::<u32>(&bytes).map_err(damaged)?;
        if version > VERSION {
            return Err(DiskError::Damaged(format!(
                "the accounts in {name} are of version {version}, and this system reads only version {VERSION}"
            )));
        }
        postcard::from_bytes(body).map(Some).map_err(damaged)
    }
}

fn changes(name: FileName, contents: &impl Serialize, today: Date) -> Result<Vec<Change>> {
    let bytes = postcard::to_stdvec(&(VERSION, contents)).expect("plain data can be serialised");
    let mut file = NewFile::bytes(&bytes, None, today)?;
    file.header.security = Security::System;
    Ok(file.changes(name, true))
}

fn checked_phrase(text: &str) -> Result<String> {
    let phrase = plain_text(text.trim()).into_owned();
    if phrase.chars().count() > LONGEST_PHRASE {
        return Err(DiskError::Invalid(format!(
            "a phrase has at most {LONGEST_PHRASE} characters"
        )));
    }
    Ok(phrase)
}

fn no_account(code: Name) -> DiskError {
    DiskError::Invalid(format!("there is no account {code}"))
}

#[cfg(test)]
mod tests {
    use b5500_disk::B475;

    use super::*;

    const ANN: Name = Name::literal("ANN");
    /// The accounts file as version 1 wrote it, with the supervisor ANN, who has a password.
    const VERSION_1: &[u8] = b"\x01\x01\x03ANN\x07ANN LEE\x01\x01";

    fn disk_with(bytes: &[u8], security: Security) -> B475 {
        let mut file = NewFile::bytes(bytes, None, Date(0)).unwrap();
        file.header.security = security;
        let disk = B475::scratch();
        disk.commit(file.changes(ACCOUNTS, false)).unwrap();
        disk
    }

    #[test]
    fn version_1_is_read_and_a_later_one_is_refused() {
        let ann =
            Account { code: ANN, phrase: "ANN LEE".into(), supervisor: true, has_password: true };
        assert_eq!(Accounts::on(&disk_with(VERSION_1, Security::System)).list(), Ok(vec![ann]));
        let error = Accounts::on(&disk_with(b"\x02", Security::System)).list().unwrap_err();
        assert!(error.to_string().contains("version 2"), "{error}");
    }

    #[test]
    fn accounts_forged_by_a_user_are_ignored() {
        let disk = disk_with(VERSION_1, Security::SoleUser);
        assert_eq!(Accounts::on(&disk).list(), Ok(vec![Account::guest()]));
    }

    #[test]
    fn a_password_goes_with_its_account() {
        let disk = B475::scratch();
        let (accounts, password) = (Accounts::on(&disk), Password::new("sesame"));
        accounts.add([Account::new(ANN)], Date(0)).unwrap();
        accounts.set_password(ANN, Some(password.hash().unwrap()), Date(0)).unwrap();
        assert!(accounts.check_password(ANN, &password));
        accounts.remove(ANN, Date(0)).unwrap();
        accounts.add([Account::new(ANN)], Date(0)).unwrap();
        assert!(!accounts.check_password(ANN, &password));
    }
}
