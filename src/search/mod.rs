//! An anytime search that improves routes.
