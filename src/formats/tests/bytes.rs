//! Encodings, line ends, compression, and files on disk.

use std::{fs, io};

use super::dialects::CASES;
use super::*;

pub type Packer = fn(&[u8]) -> Vec<u8>;
pub const PACKERS: [Packer; 5] = [gzip, bzip2, xz, zstd, |bytes| zip(&[("graph", bytes)])];

/// A path of ten vertices, whose last rows take two bytes.
pub const BINARY_DIMACS: &[u8] = b"12\np edge 10 9\n\0\x80\x40\x20\x10\x08\x04\x02\x01\0\0\x80";

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

fn bzip2(bytes: &[u8]) -> Vec<u8> {
    let mut packer = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

fn xz(bytes: &[u8]) -> Vec<u8> {
    let mut packer =
        lzma_rust2::XzWriter::new(Vec::new(), lzma_rust2::XzOptions::with_preset(0)).unwrap();
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

fn zstd(bytes: &[u8]) -> Vec<u8> {
    ruzstd::encoding::compress_to_vec(bytes, ruzstd::encoding::CompressionLevel::Fastest)
}

fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(io::Cursor::new(Vec::new()));
    for (name, bytes) in files {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// An empty sheet, one of edges that starts at B2, and one with a matrix.
pub fn workbook() -> Vec<u8> {
    let sheet = |cells: &[(&str, &str)]| {
        let cell = |&(place, value): &(&str, &str)| match value.parse::<f64>() {
            Ok(_) => format!(r#"<row><c r="{place}"><v>{value}</v></c></row>"#),
            Err(_) => {
                format!(r#"<row><c r="{place}" t="inlineStr"><is><t>{value}</t></is></c></row>"#)
            }
        };
        format!(
            "<worksheet><sheetData>{}</sheetData></worksheet>",
            String::from_iter(cells.iter().map(cell))
        )
    };
    let edges = [("B2", "From"), ("C2", "To"), ("B3", "#a, \"b\""), ("C3", "2.0"), ("B5", "c")];
    let matrix = [("B1", "p"), ("C1", "q"), ("A2", "p"), ("C2", "1"), ("A3", "q"), ("B3", "1")];
    let (mut book, mut links) = (String::new(), String::new());
    for (i, name) in ["Cover", "Links", "Grid"].into_iter().enumerate() {
        book += &format!(r#"<sheet name="{name}" sheetId="{i}" r:id="r{i}"/>"#);
        links +=
            &format!(r#"<Relationship Id="r{i}" Type="/worksheet" Target="worksheets/{i}.xml"/>"#);
    }
    zip(&[
        ("_rels/.rels", br#"<Relationships><Relationship Id="r" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument" Target="xl/workbook.xml"/></Relationships>"#),
        ("xl/workbook.xml", format!("<workbook><sheets>{book}</sheets></workbook>").as_bytes()),
        ("xl/_rels/workbook.xml.rels", format!("<Relationships>{links}</Relationships>").as_bytes()),
        ("xl/worksheets/0.xml", sheet(&[]).as_bytes()),
        ("xl/worksheets/1.xml", sheet(&edges).as_bytes()),
        ("xl/worksheets/2.xml", sheet(&matrix).as_bytes()),
    ])
}

#[test]
fn a_workbook_gives_the_sheet_that_is_asked_for() {
    let sheet = |wanted: Option<&str>| {
        let options = ReadOptions { sheet: wanted.map(String::from), ..ReadOptions::default() };
        load_with(&workbook(), &options)
            .map(|it| (NamedGraph::of(&it.snapshot), kinds(&it.warnings)))
    };
    let edges = NamedGraph::parse("#a, \"b\"~2|c");
    assert_eq!(sheet(None), Ok((edges, "furtherSheets missingEnds".into())));
    for wanted in ["grid", "3"] {
        assert_eq!(sheet(Some(wanted)), Ok((NamedGraph::parse("p~q"), String::new())));
    }
    assert!(sheet(Some("Other")).unwrap_err().to_string().contains(r#""Cover", "Links", "Grid""#));
}

#[test]
fn a_zip_must_hold_one_file_whose_name_then_counts() {
    let one = zip(&[("__MACOSX/._g.sif", b"\0"), ("data/g.sif", b"a x b\n")]);
    assert_eq!(NamedGraph::of(&load(one).unwrap().snapshot), NamedGraph::parse("a~b"));
    let two = load(zip(&[("nodes.csv", b""), ("edges.csv", b"")]));
    assert!(two.unwrap_err().to_string().contains("edges.csv"));
}

#[test]
fn binary_dimacs_is_read_whole_or_refused() {
    let path: Vec<_> = (1..10).map(|v| format!("{v}~{}", v + 1)).collect();
    assert_eq!(
        NamedGraph::of(&load(BINARY_DIMACS).unwrap().snapshot),
        NamedGraph::parse(&path.join("|"))
    );
    assert!(
        load(&BINARY_DIMACS[..BINARY_DIMACS.len() - 1])
            .unwrap_err()
            .to_string()
            .contains("cut off")
    );
}

#[test]
fn no_packing_unpacks_past_the_limit() {
    let limits = Limits { unpacked_bytes: 20_000, ..Limits::default() };
    let large = b"1 2\n".repeat(10_000);
    let workbook = zip(&[("xl/workbook.xml", b""), ("xl/sharedStrings.xml", &large)]);
    for bytes in PACKERS.map(|pack| pack(&large)).into_iter().chain([workbook]) {
        let outcome = read(
            Source::Reader(&mut &bytes[..]),
            &ReadOptions::default(),
            &limits,
            &Control::default(),
        );
        assert!(matches!(outcome, Err(ReadError::Limit(_))));
    }
}

#[test]
fn every_way_of_saving_gives_the_same_graph() {
    for &(_, text, graph, _) in CASES {
        let marked = format!("\u{feff}{text}");
        let (head, tail) = text.as_bytes().split_at(text.len() / 2);
        for bytes in [
            marked.clone().into(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            encoding_rs::WINDOWS_1252.encode(text).0.into_owned(),
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r\r\n").into(),
            text.replace('\n', "\r").into(),
            format!("{text}\u{1a}").into(),
            [gzip(head), gzip(tail)].concat(),
            [bzip2(head), bzip2(tail)].concat(),
            [xz(head), xz(tail)].concat(),
            [b"\x50\x2a\x4d\x18\x01\0\0\0!".into(), zstd(head), zstd(tail)].concat(),
        ] {
            let found = load(&bytes).map(|loaded| NamedGraph::of(&loaded.snapshot));
            assert_eq!(found, Ok(NamedGraph::parse(graph)), "{}", bytes.escape_ascii());
        }
    }
}

#[test]
fn a_code_page_is_warned_of() {
    assert_eq!(kinds(&load(b"a Z\xfcrich").unwrap().warnings), "encoding");
    let options = ReadOptions { encoding: Some("windows-1251".into()), ..ReadOptions::default() };
    assert_eq!(
        NamedGraph::of(&load_with(b"a \xfc", &options).unwrap().snapshot),
        NamedGraph::parse("a~ь")
    );
}

#[test]
fn a_cut_off_archive_is_a_parse_error() {
    for packed in PACKERS.map(|pack| pack(b"1 2\n2 3\n")) {
        for length in 6..packed.len() {
            assert!(matches!(load(&packed[..length]), Err(ReadError::Parse { .. })), "{length}");
        }
    }
}

#[test]
fn a_source_without_end_is_refused() {
    struct Endless(Vec<u8>, usize);
    impl Read for Endless {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            let count = (&self.0[self.1..]).read(buffer)?;
            self.1 = (self.1 + count) % self.0.len();
            Ok(count)
        }
    }
    let small = Limits { unpacked_bytes: 1 << 20, ..Limits::default() };
    for (member, limits) in [
        (gzip(&b"1 2\n".repeat(1 << 18)), Limits::default()),
        (bzip2(&[0; 1 << 20]), Limits::default()),
        (b"1 2\n".repeat(1000), small),
    ] {
        let source = Source::Reader(&mut Endless(member, 0));
        let outcome = read(source, &ReadOptions::default(), &limits, &Control::default());
        assert!(matches!(outcome, Err(ReadError::Limit(_))));
    }
}

#[test]
fn a_failed_export_leaves_the_target_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("graph.txt");
    fs::write(&path, "old").unwrap();
    let fill_disk = |out: &mut dyn Write| {
        out.write_all(&[b'x'; 1 << 16])?;
        Err::<(), _>(io::Error::from(io::ErrorKind::StorageFull))
    };
    assert!(replace_file(&path, fill_disk).is_err());
    assert_eq!(fs::read_to_string(&path).unwrap(), "old");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn an_export_is_compressed_as_its_name_says() {
    let folder = tempfile::tempdir().unwrap();
    for (name, magic) in [
        ("a.GZ", &b"\x1f\x8b"[..]),
        ("a.bz2", b"BZh"),
        ("a.xz", b"\xfd7zXZ"),
        ("a.zst", b"\x28\xb5"),
    ] {
        replace_file(&folder.path().join(name), |out| out.write_all(b"1 2\n")).unwrap();
        let bytes = fs::read(folder.path().join(name)).unwrap();
        assert!(bytes.starts_with(magic));
        assert_eq!(NamedGraph::of(&load(bytes).unwrap().snapshot), NamedGraph::parse("1~2"));
    }
}

#[cfg(unix)]
#[test]
fn an_export_keeps_a_link_and_its_targets_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let (link, target) = (folder.path().join("link"), folder.path().join("target"));
    symlink("target", &link).unwrap();
    replace_file(&link, |out| out.write_all(b"old")).unwrap();
    fs::set_permissions(&target, fs::Permissions::from_mode(0o640)).unwrap();
    replace_file(&link, |out| out.write_all(b"new")).unwrap();
    assert!(link.is_symlink());
    assert_eq!(fs::read_to_string(&target).unwrap(), "new");
    assert_eq!(fs::metadata(&target).unwrap().permissions().mode() & 0o777, 0o640);
}
