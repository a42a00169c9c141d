//! The keys of a recovery phrase: BIP-39 words, the Icarus root key (CIP-3), and CIP-1852 paths.

use std::str::FromStr;

use bip39::{Language, Mnemonic};
use cryptoxide::{hmac::Hmac, pbkdf2::pbkdf2, sha2::Sha512};
use ed25519_bip32::{DerivationScheme, XPrv};

use super::{Role, SigningKey};

const HARDENED: u32 = 1 << 31;
const PURPOSE: u32 = 1852;
const ADA: u32 = 1815;
const STRETCHING_ROUNDS: u32 = 4096;

#[derive(Clone)]
pub struct Phrase(XPrv);

impl FromStr for Phrase {
    type Err = String;

    /// An error names a word by its place, as the rest of the phrase may be a secret.
    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.to_lowercase().replace(',', " ");
        let words = Mnemonic::parse_in_normalized(Language::English, &text).map_err(|cause| match cause {
            bip39::Error::UnknownWord(index) => {
                let word = text.split_whitespace().nth(index).unwrap_or_default();
                let known = Language::English.word_list().iter();
                let nearest = known.min_by_key(|known| strsim::damerau_levenshtein(word, known));
                let (place, nearest) = (index + 1, nearest.copied().unwrap_or_default());
                format!("word {place} of the phrase, {word:.20}, is not in BIP-39's English list; is it {nearest}?")
            }
            bip39::Error::BadWordCount(count) => {
                format!("the phrase has {count} words, not 12, 15, 18, 21 or 24; put it in quotes")
            }
            _ => "the phrase fails its checksum, so a word is wrong or out of place".to_owned(),
        })?;
        let ((entropy, len), mut root) = (words.to_entropy_array(), [0; 96]);
        pbkdf2(&mut Hmac::new(Sha512::new(), &[]), &entropy[..len], STRETCHING_ROUNDS, &mut root);
        Ok(Self(XPrv::normalize_bytes_force3rd(root)))
    }
}

impl Phrase {
    /// The payment and the stake key of an account's first address.
    pub fn account(&self, account: u32) -> [SigningKey; 2] {
        [(Role::Payment, 0), (Role::Stake, 2)].map(|(role, chain)| {
            let path = [HARDENED | PURPOSE, HARDENED | ADA, HARDENED | account, chain, 0];
            let key =
                path.into_iter().fold(self.0.clone(), |key, step| key.derive(DerivationScheme::V2, step));
            SigningKey::extended(role, key.extended_secret_key_bytes(), key.chain_code())
        })
    }
}
