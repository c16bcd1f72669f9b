//! The engine's behaviour through the Rust API. Whatever takes time runs on a paused clock.

mod agreement;
mod api;
mod cleaning;
mod computed;
mod conditions;
mod converters;
mod disabled_lists;
mod explain;
mod limits;
mod message_numbers;
mod messages;
mod nested_values;
mod outline;
mod predicates;
mod round_trips;
mod rows;
mod secrets;
mod shapes;
mod slow;
mod status;
mod steps;
mod streams;
mod submit;
mod support;
mod undo;
mod values;
