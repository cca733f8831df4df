//! CSV.

use super::*;

#[test]
fn cells_are_numbers_booleans_strings_or_missing() {
    let cells = ["12", "-0.5", "TRUE", "007", "10.0.0.1", "NaN", "", "\"a, \"\"b\"\"\n\nc\"", " x "];
    let rows = cells.iter().zip(1..).map(|(cell, time)| format!("{time},a,b,{cell}\n"));
    assert_eq!(
        values(&["v"], "time,src,dst,v\n".to_owned() + &String::from_iter(rows), &[]),
        json!([[12], [-0.5], [true], ["007"], ["10.0.0.1"], ["NaN"], [null], ["a, \"b\"\n\nc"], ["x"]])
    );
}

#[test]
fn columns_are_mapped_by_their_headers() {
    let log = "Start,From,To,Bytes Sent,Zip,time\n2024-01-02 03:04:05,a,b,7,12345,noon\n";
    let mapping = ["--column=time=Start", "--column=src=from", "--column=dst=To", "--column=zip:text=Zip"];
    assert_eq!(values(&["time", "bytes_sent", "zip"], log, &mapping), json!([[1704164645, 7, "12345"]]));
    assert!(monitor(EVERY_EVENT, &[("log", &log)], &mapping[..2]).is_bad_input().contains("--column time=Start"));
}

#[test]
fn a_table_reads_alike_however_it_was_saved() {
    let plain = "time,src,dst,v\n1,a,b,é\n";
    let utf16 = format!("\u{FEFF}{}", plain.replace(',', "\t").replace('\n', "\r\n"));
    let variants = [
        utf16.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        Vec::from("sep=;\ntime;src;dst;v\n1;a;b;é"),
        Vec::from("Flows in May,,,\n\n\"Time\",\"SRC\", dst ,V,,\n,,,\n1,a,b,é\n"),
        Vec::from("time|src|dst|v\r1|a|b|é\rtime|src|dst|v\r"),
    ];
    for saved in variants {
        assert_eq!(values(&["time", "v"], saved, &[]), json!([[1, "é"]]));
    }
}

#[test]
fn what_is_ambiguous_takes_an_option() {
    let log = "time;src;dst;v\n01/02/1970 00:00;a;b;1,5\n";
    let (policy, format) = ("* -> * require v < 1", "--time-format=%m/%d/%Y %H:%M");
    assert!(monitor(policy, &[("log", &log)], &[]).is_bad_input().contains("--time-format"));
    assert!(monitor(policy, &[("log", &log)], &[format]).is_bad_input().contains("--decimal-comma"));
    assert_eq!(values(&["time", "v"], log, &[format, "--decimal-comma"]), json!([[86400, 1.5]]));
    assert!(monitor(policy, &[("log", &"time,src,dst,v\n45719.5,a,b,0")], &[]).stderr.contains("numbers of days"));
}

#[test]
fn a_malformed_table_names_its_line_and_cause() {
    for (log, line, cause) in [
        ("time,src,dst\n1,a,b,c\n", 2, "4 cells"),
        ("time,src,dst\n1,\"a\nb\",c\n2,a\n", 4, "2 cells"),
        ("time,src,dst\n1,a,\n", 2, "not either an event or a state"),
        ("time,src,dst\n1,\"a,b\n2,a,b\n", 2, "never closes"),
        ("time,src,dst\n1,a,b\ntime,dst,src\n", 3, "this header differs"),
        ("time,src,dst,src\n", 1, "two columns are called `src`"),
    ] {
        let finished = monitor(EVERY_EVENT, &[("log", &log)], &[]);
        assert!(
            finished.is_bad_input().contains(cause) && finished.stderr.contains(&format!("log:{line}")),
            "{finished:?}"
        );
    }
}

#[test]
fn quotes_may_span_the_blocks_in_which_a_file_is_read() {
    let note = "1,no,row,0\n".repeat(60_000);
    let log = format!("time,src,dst,v\n1,a,b,\"{note}\"\n2,a,b,x\n");
    assert_eq!(places(&monitor(EVERY_EVENT, &[("log", &log)], &[])), ["log:2", "log:60003"]);
}
