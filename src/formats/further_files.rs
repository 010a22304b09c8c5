//! The files that add to a graph's first: more edges, the table of items, and that of weights.

use std::mem::take;
use std::path::Path;

use super::context::ParseContext;
use super::{Format, Layout, ParsedGraph, ReadError, ReadOptions, Source, table, text};
use super::{open, parse_one, plain_extension};
use crate::control::Control;
use crate::graph::Warning;
use crate::limits::Limits;
use crate::message::Message;

impl ParsedGraph {
    pub(super) fn add_graphs(
        &mut self,
        options: &ReadOptions,
        limits: &Limits,
        control: &Control,
    ) -> Result<(), ReadError> {
        // Formats with numbered vertices need a builder to themselves, so each file has its own.
        for path in &options.further_paths {
            let mut add = || {
                let (names, edges) = (self.builder.names().count(), self.builder.edges().len());
                let left = limits.beside(64 * names as u64 + 8 * edges as u64);
                let families = take(&mut self.families);
                let opened = open(Source::Path(path), options, &left, control)?;
                let mut more = parse_one(opened, options, &left, control, families)?;
                more.families.qualify(&mut self.builder)?;
                let has_numbered_groups = options.layout == Some(Layout::Groups);
                self.builder.absorb(more.builder, has_numbered_groups, control)?;
                (self.families, self.halved_count) = (more.families, None);
                self.warn_about(path, more.warnings);
                Ok(())
            };
            add().map_err(|error: ReadError| error.in_file(path))?;
        }
        Ok(())
    }

    /// Returns the path that gave the weights, if any did.
    pub(super) fn add_tables<'o>(
        &mut self,
        options: &'o ReadOptions,
        limits: &Limits,
        control: &Control,
    ) -> Result<Option<&'o Path>, ReadError> {
        let mut weights_path = options.weights_path.as_deref();
        let own = ReadOptions {
            format: Some(Format::Csv),
            encoding: options.encoding.clone(),
            weight_attribute: options.weight_attribute.clone(),
            id_column: options.id_column.clone(),
            vertices_path: options.vertices_path.clone(),
            literal_names: options.literal_names,
            source_map: options.source_map.clone(),
            ..ReadOptions::default()
        };
        if let Some(path) = &options.vertices_path {
            let has_weights = weights_path.is_none()
                && !self.has_attributes
                && options.weight_attribute.as_ref().is_some_and(|name| !name.is_empty());
            let extension = plain_extension(path).unwrap_or_default();
            let read = |ctx: &mut ParseContext| table::read_items(ctx, &extension, has_weights);
            self.items = Some(self.with_table(path, &own, limits, control, read)?);
            weights_path = weights_path.or(has_weights.then_some(path));
        }
        if let Some(path) = &options.weights_path {
            let may_add = self.format.is_table() && self.items.is_none();
            self.with_table(path, &own, limits, control, |ctx| table::read_weights(ctx, may_add))?;
        }
        self.items.iter_mut().for_each(|items| items.take_names(self.builder.names()));
        Ok(weights_path)
    }

    /// Lets `read` work on the table at `path`, and on the graph so far.
    fn with_table<T>(
        &mut self,
        path: &Path,
        options: &ReadOptions,
        limits: &Limits,
        control: &Control,
        read: impl FnOnce(&mut ParseContext) -> Result<T, ReadError>,
    ) -> Result<T, ReadError> {
        let mut warnings = Vec::new();
        let table = text::load(Source::Path(path), options, limits, control, &mut warnings)
            .map_err(|error| error.in_file(path))?;
        let mut ctx = ParseContext::new(&table, Format::Csv, options, limits, control, warnings);
        std::mem::swap(&mut ctx.builder, &mut self.builder);
        ctx.families = take(&mut self.families);
        let outcome = ctx.read_with(read).map_err(|error| error.in_file(path))?;
        (self.builder, self.families) = (ctx.builder, ctx.families);
        self.warn_about(path, ctx.warnings);
        Ok(outcome)
    }

    fn warn_about(&mut self, path: &Path, warnings: Vec<Warning>) {
        let file = path.file_name().unwrap_or_default().display();
        self.warnings.extend(warnings.into_iter().map(|warning| Warning {
            message: Message::from(format!("{file}: ")) + warning.message,
            ..warning
        }));
    }
}
