//! A method's entry in the table: what the OpenRPC document says of it, and how it runs.

use jsonrpc_core::Params;
use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde_json::Value;

use super::call::Call;
use crate::api::{Cost, Error};
use crate::server::lsp;
use crate::server::schedule::{Event, Step};

/// Longer params are parsed on another thread, so that the reader can go on to a cancel.
const MAX_LIGHT_PARAMS_BYTES: usize = 1 << 16;

#[derive(Clone, Copy)]
pub struct Method {
    pub signature: Signature,
    handler: Handler,
}

#[derive(Clone, Copy)]
pub struct Signature {
    pub name: &'static str,
    pub summary: &'static str,
    pub params: fn(&mut SchemaGenerator) -> Schema,
    /// `None` for a notification.
    pub result: Option<fn(&mut SchemaGenerator) -> Schema>,
}

#[derive(Clone, Copy)]
enum Handler {
    Immediate(fn(&Call) -> Result<Value, Error>),
    OnGraph(fn(&Call) -> Result<Step, Error>),
    OnSeveralGraphs(fn(&Call) -> Result<(), Error>),
    InEditor(lsp::Handler),
}

impl Signature {
    pub const fn of<Params: JsonSchema>(name: &'static str, summary: &'static str) -> Self {
        Signature { name, summary, params: Params::json_schema, result: None }
    }

    pub const fn returning<Result: JsonSchema>(self) -> Self {
        Signature { result: Some(SchemaGenerator::subschema_for::<Result>), ..self }
    }

    /// A method that the reader thread answers at once.
    pub const fn immediate(self, answer: fn(&Call) -> Result<Value, Error>) -> Method {
        Method { signature: self, handler: Handler::Immediate(answer) }
    }

    /// A method whose work is a step in the queue of the graph that its params name.
    pub const fn on_graph(self, plan: fn(&Call) -> Result<Step, Error>) -> Method {
        Method { signature: self, handler: Handler::OnGraph(plan) }
    }

    /// A method that sends its own events to the main loop.
    pub const fn on_several_graphs(self, submit: fn(&Call) -> Result<(), Error>) -> Method {
        Method { signature: self, handler: Handler::OnSeveralGraphs(submit) }
    }

    /// A method of the Language Server Protocol, which runs on the editor's thread.
    pub const fn in_editor(self, handle: lsp::Handler) -> Method {
        Method { signature: self, handler: Handler::InEditor(handle) }
    }
}

impl Method {
    /// Returns the result, or `None` if the call was queued. `routing` is [`Call::routing_params`].
    pub fn invoke(&self, routing: Params, call: &Call) -> Result<Option<Value>, Error> {
        if !call.params_text().starts_with('{') {
            return Err(Error::invalid_param("params", "give them by name, in an object"));
        }
        let routing = Value::from(routing);
        if let Some(token) =
            routing.get("workDoneToken").and_then(|t| serde::Deserialize::deserialize(t).ok())
        {
            call.request.begin_progress(token, self.signature.name);
            Event::ReportProgress(call.request.state()).send(&call.events);
        }
        match (self.handler, call.daemon.editor.if_started()) {
            (Handler::Immediate(answer), _) => return answer(call).map(Some),
            (Handler::InEditor(handle), _) => call.daemon.editor.start(call).handle(call, handle),
            // An open document is a graph too, and a call must find it as the changes before left it.
            (_, Some(editor)) => {
                let method = *self;
                editor.handle(call, move |workspace, call| {
                    let graph = routing["graph"].as_str();
                    workspace.pass_on(method.signature.name, graph, || method.submit(graph, call))
                });
            }
            (_, None) => self.submit(routing["graph"].as_str(), call)?,
        }
        Ok(None)
    }

    fn submit(&self, graph: Option<&str>, call: &Call) -> Result<(), Error> {
        let plan = match self.handler {
            Handler::OnGraph(plan) => plan,
            Handler::OnSeveralGraphs(submit) => return submit(call),
            Handler::Immediate(_) | Handler::InEditor(_) => unreachable!("it needs no queue"),
        };
        let step = if graph.is_some() && call.params_text().len() > MAX_LIGHT_PARAMS_BYTES {
            Step::new(call.clone(), |_, _| Cost::Heavy, move |call, _, _, _| plan(&call).map(Some))
        } else {
            plan(call)?
        };
        let graph = graph.ok_or_else(|| Error::invalid_param("graph", "give a name"))?;
        call.context(graph).submit(&call.request, step);
        Ok(())
    }
}
