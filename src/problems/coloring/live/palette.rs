//! A colouring of slots that knows its classes, and which slots it has changed.

use crate::graph::Vertex;
use crate::problems::coloring::first_fit::UNCOLORED;
use crate::problems::live::Worklist;

#[derive(Clone, Default)]
pub struct Palette {
    /// A search may change these directly, if it then restores them or calls [`Palette::refile`].
    pub colors: Vec<u32>,
    classes: Vec<Vec<Vertex>>,
    /// Where each coloured vertex stands in its class.
    places: Vec<u32>,
    pub touched: Worklist,
}

impl Palette {
    pub fn grow(&mut self, slots: usize) {
        if slots > self.colors.len() {
            self.colors.resize(slots, UNCOLORED);
            self.places.resize(slots, 0);
        }
    }

    /// The number of classes, of which some may be empty until [`Palette::close_gaps`].
    pub fn count(&self) -> u32 {
        self.classes.len() as u32
    }

    pub fn class(&self, color: u32) -> &[Vertex] {
        self.classes.get(color as usize).map_or(&[], Vec::as_slice)
    }

    pub fn set(&mut self, v: Vertex, color: u32) {
        let old = std::mem::replace(&mut self.colors[v as usize], color);
        self.refile(v, old);
    }

    /// Moves `v` from the class `old` to that of its present colour.
    pub fn refile(&mut self, v: Vertex, old: u32) {
        let new = self.colors[v as usize];
        if new == old {
            return;
        }
        self.touched.push(v);
        if old != UNCOLORED {
            let (class, place) = (&mut self.classes[old as usize], self.places[v as usize]);
            class.swap_remove(place as usize);
            if let Some(&filler) = class.get(place as usize) {
                self.places[filler as usize] = place;
            }
        }
        if new != UNCOLORED {
            if new >= self.count() {
                self.classes.resize(new as usize + 1, Vec::new());
            }
            self.places[v as usize] = self.classes[new as usize].len() as u32;
            self.classes[new as usize].push(v);
        }
    }

    /// Gives the colour of each empty class to the last class.
    pub fn close_gaps(&mut self) {
        while let Some(gap) = self.classes.iter().rposition(Vec::is_empty) {
            self.classes.swap_remove(gap);
            for &v in self.classes.get(gap).into_iter().flatten() {
                self.colors[v as usize] = gap as u32;
                self.touched.push(v);
            }
        }
    }
}
