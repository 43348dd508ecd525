//! Stored settings for data sessions, which survive a reboot.

use std::collections::BTreeMap;

use crate::modem::identity;
use crate::qmi::outcome::{Error, Outcome, done};
use crate::qmi::tlv::{List8, Tlvs};

const TYPE_3GPP: u8 = 0;
const DEFAULT_INDEX: u8 = 1;
const MAX_PROFILES: u8 = 16;
/// TS 23.003 9.1 allows an APN 100 octets.
const MAX_TEXT: usize = 100;

const NAME: u8 = 0x10;
const PDP_TYPE: u8 = 0x11;
const APN: u8 = 0x14;
const USER: u8 = 0x1B;
const PASSWORD: u8 = 0x1C;
const AUTHENTICATION: u8 = 0x1D;
const IPV4_AND_IPV6: u8 = 3;

/// By index. A profile has the same fields in every message, so it is kept as those.
pub struct Profiles(BTreeMap<u8, Tlvs>);

impl Default for Profiles {
    fn default() -> Self {
        Self([(DEFAULT_INDEX, blank().with(NAME, "default").with(APN, identity::APN))].into())
    }
}

impl Profiles {
    /// The APN that a start request names, itself or through a profile.
    pub fn apn_for(&self, request: &Tlvs) -> Result<String, Error> {
        let profile = self.find((TYPE_3GPP, request.optional(0x31)?.unwrap_or(DEFAULT_INDEX)))?;
        request.optional(APN)?.map_or_else(|| profile.required(APN), Ok)
    }

    pub fn list(&self, request: &Tlvs) -> Outcome {
        let mut entries = Vec::new();
        if request.optional(0x10)?.unwrap_or(TYPE_3GPP) == TYPE_3GPP {
            for (index, profile) in &self.0 {
                entries.push((TYPE_3GPP, index, List8::text(&profile.required::<String>(NAME)?)));
            }
        }
        Ok(Tlvs::one(0x01, List8(entries)))
    }

    pub fn get(&self, request: &Tlvs) -> Outcome {
        Ok(self.find(request.required(0x01)?)?.clone())
    }

    pub fn get_default(&self, request: &Tlvs) -> Outcome {
        Ok(self.find((request.required(0x01)?, DEFAULT_INDEX))?.clone())
    }

    pub fn create(&mut self, request: &Tlvs) -> Outcome {
        if request.required::<u8>(0x01)? != TYPE_3GPP {
            return Err(Error::Unsupported.into());
        }
        let free = (1..=MAX_PROFILES).find(|index| !self.0.contains_key(index));
        let index = free.ok_or(Error::NoFreeProfile)?;
        self.0.insert(index, edited(blank(), request)?);
        Ok(Tlvs::one(0x01, (TYPE_3GPP, index)))
    }

    pub fn modify(&mut self, request: &Tlvs) -> Outcome {
        let id @ (_, index) = request.required(0x01)?;
        self.0.insert(index, edited(self.find(id)?.clone(), request)?);
        done()
    }

    pub fn delete(&mut self, request: &Tlvs) -> Outcome {
        let id @ (_, index) = request.required(0x01)?;
        self.find(id)?;
        if index == DEFAULT_INDEX {
            return Err(Error::AccessDenied.into());
        }
        self.0.remove(&index);
        done()
    }

    fn find(&self, (kind, index): (u8, u8)) -> Result<&Tlvs, Error> {
        self.0.get(&index).filter(|_| kind == TYPE_3GPP).ok_or(Error::InvalidProfile)
    }
}

fn blank() -> Tlvs {
    let texts = [NAME, APN, USER, PASSWORD].into_iter();
    let numbers = Tlvs::one(PDP_TYPE, IPV4_AND_IPV6).with(AUTHENTICATION, 0u8);
    texts.fold(numbers, |profile, field| profile.with(field, ""))
}

fn edited(mut profile: Tlvs, request: &Tlvs) -> Result<Tlvs, Error> {
    const PAP_OR_CHAP: u8 = 3;
    profile.copy_from(request, &[NAME, PDP_TYPE, APN, USER, PASSWORD, AUTHENTICATION]);
    for field in [NAME, APN, USER, PASSWORD] {
        if profile.required::<String>(field)?.len() > MAX_TEXT {
            return Err(Error::TooLong);
        }
    }
    let in_range = profile.required::<u8>(PDP_TYPE)? <= IPV4_AND_IPV6
        && profile.required::<u8>(AUTHENTICATION)? <= PAP_OR_CHAP;
    if in_range { Ok(profile) } else { Err(Error::InvalidArgument) }
}
