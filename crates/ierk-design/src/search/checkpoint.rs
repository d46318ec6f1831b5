//! A search as a JSON file.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::Search;
use crate::model::unknowns;
use crate::{Error, Request};

const VERSION: u64 = 1;

#[derive(Serialize)]
struct Checkpoint<'a> {
    ierk_checkpoint: u64,
    #[serde(flatten)]
    search: &'a Search,
}

#[derive(Deserialize)]
struct Header {
    ierk_checkpoint: Option<u64>,
}

impl Search {
    /// The whole state, as the text of a checkpoint file.
    pub fn to_checkpoint(&self) -> String {
        let checkpoint = Checkpoint { ierk_checkpoint: VERSION, search: self };
        serde_json::to_string(&checkpoint).expect("a search is plain data") + "\n"
    }

    /// Reads what [`Self::to_checkpoint`] wrote, in this or an earlier release.
    pub fn from_checkpoint(text: &str) -> Result<Self, Error> {
        let refuse = |why: String| Error::Checkpoint(why);
        let unreadable = |error| refuse(format!("not a readable checkpoint: {error}"));
        match serde_json::from_str::<Header>(text).map_err(unreadable)?.ierk_checkpoint {
            Some(VERSION) => {}
            Some(other) => {
                return Err(refuse(format!("checkpoint version {other}; this ierk reads version {VERSION}")));
            }
            None => return Err(refuse("not a checkpoint: it has no \"ierk_checkpoint\" field".to_owned())),
        }
        let search: Self = serde_json::from_str(text).map_err(unreadable)?;
        search.request.validate().map_err(|error| refuse(format!("damaged checkpoint: {error}")))?;
        let sound = search.finished.is_ordered()
            && search.converged <= search.starts()
            && search
                .archive
                .all()
                .all(|kept| kept.point.len() == unknowns(&search.request) && kept.start < u64::MAX);
        if sound {
            Ok(search)
        } else {
            Err(refuse("damaged checkpoint: its starts and results do not fit".to_owned()))
        }
    }
}

/// The first setting in which two requests differ, in words.
pub(super) fn difference(found: &Request, wanted: &Request) -> Option<String> {
    let fields = |request| match serde_json::to_value(request) {
        Ok(Value::Object(fields)) => fields,
        _ => unreachable!("a request is a plain struct"),
    };
    let (found, wanted) = (fields(found), fields(wanted));
    let name = found.keys().chain(wanted.keys()).find(|&name| found.get(name) != wanted.get(name))?;
    let [found, wanted] =
        [&found, &wanted].map(|fields| fields.get(name).map_or("none".to_owned(), Value::to_string));
    Some(format!("its {name} setting is {found}, not {wanted}"))
}
