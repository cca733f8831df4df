//! Zeek's logs other than that of connections, and what `zeek-cut` makes of them.

use super::*;

const TUPLE: &str = r#""ts":1,"uid":"C1","id.orig_h":"a","id.orig_p":1,"id.resp_h":"b","id.resp_p":2"#;

/// A log in TSV and in JSON, with one more field, which is a string. Each row is of the same connection.
fn both_formats(path: &str, field: &str, values: &[&str]) -> [String; 2] {
    let header =
        format!("#path\t{path}\n#fields\tts\tuid\tid.orig_h\tid.orig_p\tid.resp_h\tid.resp_p\tproto\t{field}\n");
    let member = |value: &str| if value == "-" { String::new() } else { format!(r#","{field}":"{value}""#) };
    [
        header + &String::from_iter(values.iter().map(|value| format!("1\tC1\ta\t1\tb\t2\tudp\t{value}\n"))),
        values.iter().map(|value| format!("{{{TUPLE},\"proto\":\"udp\"{}}}\n", member(value))).collect(),
    ]
}

#[test]
fn only_lines_of_the_log_of_connections_are_merged() {
    for (path, field, events) in [("syslog", "severity", 2), ("analyzer", "analyzer_name", 2), ("conn", "history", 1)] {
        for log in both_formats(path, field, &["x", "y"]) {
            for log in [log.replace("#path", "#other"), log] {
                let log = log.trim_start_matches(&format!("#other\t{path}\n"));
                assert_eq!(places(&monitor(EVERY_EVENT, &[("log", &log)], &[])).len(), events, "{log}");
            }
        }
    }
}

#[test]
fn a_service_that_is_no_protocol_keeps_its_capitals() {
    let tsv = zeek_header("kerberos") + &zeek_row(1, "a", "b", "HTTP/web.test");
    for log in [tsv, format!(r#"{{{TUPLE},"request_type":"TGS","service":"HTTP/web.test"}}"#)] {
        assert_eq!(values(&["service"], log, &[]), json!([["HTTP/web.test"]]));
    }
}

#[test]
fn a_field_called_result_is_like_any_other() {
    for log in both_formats("radius", "result", &["success", "failed", "-"]) {
        for name in ["result", "param.result"] {
            let finished = monitor(&format!("* -> * require {name} = \"success\""), &[("log", &log)], &[]);
            assert_eq!((places(&finished).len(), &*finished.stderr), (2, ""), "{name} in {log}");
        }
    }
    assert_eq!(values(&["param.result"], "time,src,dst,result\n1,a,b,ok\n", &[]), json!([["ok"]]));
}

#[test]
fn what_is_about_no_connection_is_left_out_and_counted() {
    let weird = zeek_header("weird") + &zeek_row(1, "-", "-", "-") + &zeek_row(2, "a", "b", "-");
    let json = format!("{}\n{}\n{{{TUPLE}}}", r#"{"ts":1,"host":"a"}"#, r#"{"ts":1,"note":"Scan","src":"a"}"#);
    let certificates = "#path\tx509\n#fields\tts\tfingerprint\n#types\ttime\tstring\n1\tab\n";
    let project = Project::new(8);
    project.write("p.lasco", EVERY_EVENT).write("weird", weird).write("json", json).write("x509", certificates);
    let errors = project.lasco(&["monitor", "--policy=p.lasco", "weird", "json", "x509"]).exits(1).stderr.clone();
    assert!(errors.contains("x509 is left out") && errors.contains("in 2 records, leaving out 4 records"), "{errors}");
    let finished = project.lasco(&["monitor", "--policy=p.lasco", "x509"]);
    assert!(finished.is_bad_input().contains("nothing was checked") && !finished.stderr.contains("0 violations"));

    for own in [r#"{"ts":1,"user":"a"}"#, r#"{"ts":1,"note":"x","src":"a","dst":"b","attrs":{}}"#] {
        assert!(monitor(EVERY_EVENT, &[("log", &own)], &[]).is_bad_input().contains("has `ts`, but not both"));
    }
}

#[test]
fn zeek_cut_with_any_of_its_options() {
    let (names, row) = ("id.resp_h\t\tts\tid.orig_h\tid.resp_p\t\t", "b\t\t7.000000\ta\t23\t\t\n");
    let header = format!("#fields\t{names}\n#types\taddr\t\ttime\taddr\tport\t\t\n");
    let start = "#separator \\x09\n#unset_field\t-\n#path\tconn\n";
    let other_order = "ts\tid.resp_p\tid.orig_h\tid.resp_h\n7\t23\ta\tb\n";
    let rows = row.repeat(2);
    for log in [
        format!("{start}{header}{rows}"),
        format!("{start}{}", (header.clone() + &rows).replace('\t', ",")),
        format!("{start}{header}{}", rows.replace("7.000000", "1970-01-01T01:00:07+0100")),
        format!("{start}{header}{}", rows.replace("7.000000", "01/01/1970 00:00:07")),
        format!("{names}\n{rows}"),
        format!("{names}\n{rows}").replace('\t', ";"),
        format!("{names}\n{row}{other_order}"),
    ] {
        let found = values(&["time", "dst_port"], &log, &["--time-format=%d/%m/%Y %T"]);
        assert_eq!(found, json!([[7, 23], [7, 23]]), "{log}");
    }
    assert!(monitor(EVERY_EVENT, &[("log", &rows)], &[]).is_bad_input().contains("zeek-cut -c"));
    assert_eq!(values(&["value"], "value\tts\tid.orig_h\tid.resp_h\n#chat\t1\ta\tb\n", &[]), json!([["#chat"]]));
}

#[test]
fn a_later_row_of_names_changes_the_layout_however_far_down_it_is() {
    let filler: String = (0..20_000).map(|time| zeek_row(time, "10.0.0.1", "10.0.0.2", "dns")).collect();
    let other = "ts\tid.orig_h\tid.resp_h\tservice\n".to_owned() + &"1\ta\tb\tdns\n".repeat(40_000) + "2\ta\tb\tnfs\n";
    let log = format!("{FIELDS}\n{filler}{other}");
    assert_eq!(places(&monitor("* -> * require service = \"dns\"", &[("log", &log)], &[])), ["log:60003"]);
}
