//! Why an analysis could not be made.

/// A method or a request that cannot be analysed. A verdict such as "not stable" is a result, not an error.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The coefficients could not be evaluated.
    #[error(transparent)]
    Input(#[from] ierk_tableau::Error),
    /// The request does not fit the method, or is past a limit.
    #[error("{message}")]
    #[non_exhaustive]
    Request {
        /// What is wrong.
        message: String,
        /// What can be done about it.
        hint: String,
    },
}

impl Error {
    pub(crate) fn request(message: impl Into<String>, hint: impl Into<String>) -> Self {
        Self::Request { message: message.into(), hint: hint.into() }
    }
}
