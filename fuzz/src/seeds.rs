//! First inputs for the fuzzer, made from the repository's examples and from the runtime jar.

use std::fs;
use std::io::{Cursor, Read, Write};
use std::path::Path;

use flate2::Compression;
use flate2::read::ZlibEncoder;
use walkdir::WalkDir;
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

/// `fuzz/run` cuts longer inputs.
const LONGEST: usize = 8192;

/// The files under a folder of the repository whose names end so.
pub fn files(folder: &str, ending: &str) -> Vec<Vec<u8>> {
    let entries = WalkDir::new(Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(folder)).sort_by_file_name();
    let found = entries.into_iter().map(Result::unwrap).filter(|it| it.path().to_string_lossy().ends_with(ending));
    found.map(|it| fs::read(it.path()).unwrap()).filter(|content| content.len() <= LONGEST).collect()
}

fn texts(folder: &str, ending: &str) -> impl Iterator<Item = String> {
    files(folder, ending).into_iter().map(|content| String::from_utf8(content).unwrap())
}

pub fn policies() -> Vec<Vec<u8>> {
    ["examples", "policies", "tests/mistakes"].map(|folder| files(folder, ".lasco")).concat()
}

pub fn sources() -> Vec<Vec<u8>> {
    files("tests/java/transformations", ".java")
}

/// The starts of sources, with escapes, other line ends and other encodings.
pub fn encoded_sources() -> Vec<Vec<u8>> {
    let forms = |source: String| {
        let start: String = source.chars().take(120).collect();
        let text = start.replace('a', "\\u0061").replace('e', "é\u{200b}").replace('\n', " \\ud83d\\uude00\r\n");
        [format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(), text.into_bytes()]
    };
    texts("tests/java/transformations", ".java").flat_map(forms).collect()
}

/// The examples, and the same with the marks that a recording adds.
pub fn event_logs() -> Vec<Vec<u8>> {
    let marked = |log: String| log.replace("\"src\"", "\"trusted\": [\"p\"], \"refused\": true, \"src\"").into_bytes();
    files("examples", ".jsonl").into_iter().chain(texts("examples", ".jsonl").map(marked)).collect()
}

/// The examples, and the same as `zeek-cut -m` writes them.
pub fn zeek_tables() -> Vec<Vec<u8>> {
    let cut = |rows: Vec<Vec<String>>| rows.iter().flat_map(|row| (row.join("\t") + "\n").into_bytes()).collect();
    files("examples", "conn.log").into_iter().chain(connections().map(cut)).collect()
}

/// The examples, and the same with a record for each direction of a connection.
pub fn eve_logs() -> Vec<Vec<u8>> {
    let one_way = |log: String| log.replace("\"flow\"", "\"netflow\"").into_bytes();
    files("examples", "eve.json").into_iter().chain(texts("examples", "eve.json").map(one_way)).collect()
}

/// Each Zeek log of the examples as rows of cells. The first row has the names of the fields.
fn connections() -> impl Iterator<Item = Vec<Vec<String>>> {
    texts("examples", "conn.log").map(|log| {
        let lines = log.lines().map(|line| line.trim_start_matches("#fields\t")).filter(|line| !line.starts_with('#'));
        lines.map(|line| line.split('\t').map(str::to_owned).collect()).collect()
    })
}

pub fn zeek_json() -> Vec<Vec<u8>> {
    let member = |(name, cell): (&String, &String)| match cell.parse::<f64>() {
        Ok(_) => format!("{name:?}:{cell}"),
        Err(_) => format!("{name:?}:{cell:?}"),
    };
    let log = |rows: Vec<Vec<String>>| {
        let members = rows[1..].iter().map(|row| Vec::from_iter(rows[0].iter().zip(row).map(member)).join(","));
        members.flat_map(|members| format!("{{{members}}}\n").into_bytes()).collect()
    };
    connections().map(log).collect()
}

pub fn tables() -> Vec<Vec<u8>> {
    let table = |(rows, separator): (Vec<Vec<String>>, &str)| {
        let header = "time,uid,src,src_port,dst,dst_port,proto,service,duration,v".replace(',', separator);
        let lines = rows[1..].iter().map(|row| format!("\r\n\"{}\"", row.join(&format!("\"{separator}\""))));
        (header + &String::from_iter(lines)).into_bytes()
    };
    connections().zip([",", ";", "\t"].into_iter().cycle()).map(table).collect()
}

pub fn reports() -> Vec<Vec<u8>> {
    let report = r#"{"policy":"p","message":"m","at":"log:2","time":2,"objects":{"a":"joe","b":"p57"},
        "events":[{"edge":"a -> b","at":"log:1","time":1},{"edge":"* -> b","at":"log:2","src":"ann","dst":"p57"}],
        "states":[{"node":"a","at":"log:1"}],"bindings":{"T":[1]},"remarks":["r"],
        "failures":[{"requirement":"$T = 2","values":"1 = 2"}]}"#;
    vec![report.into()]
}

/// The small class files of the runtime, with their names in its jar.
fn runtime_classes() -> Vec<(String, Vec<u8>)> {
    let mut jar = ZipArchive::new(Cursor::new(lasco_javac::runtime_jar::bytes())).unwrap();
    let count = jar.len();
    let read = |index| {
        let (mut file, mut content) = (jar.by_index(index).ok()?, Vec::new());
        let name = String::from_utf8(file.name_raw().to_vec()).ok().filter(|name| name.ends_with(".class"))?;
        (file.read_to_end(&mut content).ok()? <= LONGEST).then_some((name, content))
    };
    (0..count).filter_map(read).collect()
}

pub fn classes() -> Vec<Vec<u8>> {
    runtime_classes().into_iter().map(|(_, content)| content).collect()
}

pub fn jar(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        writer.start_file(*name, SimpleFileOptions::default()).unwrap();
        writer.write_all(content).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

pub fn jars() -> Vec<Vec<u8>> {
    let manifest = b"Multi-Release: true\r\nClass-Path: b%20c.jar\r\n  a.jar\r\n\r\n";
    let pack = |(name, class): (String, Vec<u8>)| {
        jar(&[("META-INF/MANIFEST.MF", manifest), (&name, &class), ("META-INF/versions/9/a/A.class", b"")])
    };
    runtime_classes().into_iter().filter(|(_, class)| class.len() < 512).map(pack).collect()
}

/// Images of one class: as it is, and in both of jlink's compressions.
pub fn images() -> Vec<Vec<u8>> {
    const STRINGS: &[u8] = b"\0m\0a\0A\0class\0zip\0compact-cp\0(L;)V\0";
    let words = |words: &[u32]| Vec::from_iter(words.iter().flat_map(|word| word.to_le_bytes()));
    let image = |content: &[u8], is_compressed: bool| {
        let size = content.len() as u8;
        // Module, package, name, extension, compressed size and size.
        let location = [8, 1, 16, 3, 24, 5, 32, 7, 48, if is_compressed { size } else { 0 }, 56, size, 0];
        let header = words(&[0xCAFE_DADA, 1 << 16, 0, 1, 1, location.len() as u32, STRINGS.len() as u32, !0, 0]);
        [&header, &location[..], STRINGS, content].concat()
    };
    let compressed =
        |method: u32, packed: &[u8]| [&words(&[0xCAFE_FAFA, 0, 0, 0, 0, method, 0]), &[1][..], packed].concat();
    // Three constants: a shared string, a shared descriptor and a plain string.
    let class = b"\xCA\xFE\xBA\xBE\0\0\0\x34\0\x04\x17\xA5\x19\xBC\xA2\xA3\xA5\x01\0\x01B";
    let shared = compressed(17, class);
    let mut zipped = Vec::new();
    ZlibEncoder::new(&shared[..], Compression::fast()).read_to_end(&mut zipped).unwrap();
    vec![image(class, false), image(&shared, true), image(&compressed(13, &zipped), true)]
}
