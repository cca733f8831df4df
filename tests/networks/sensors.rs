//! Zeek and Suricata.

use super::*;

const COMMON: [&str; 5] = ["time", "src_port", "dst_port", "proto", "service"];

fn flow(start: &str, members: &str) -> String {
    let flow = format!(r#""flow":{{"bytes_toserver":70,"start":"{start}"}}"#);
    format!(r#"{{"timestamp":"2030-01-01T00:00:00.000000+0000","event_type":"flow",{members},{flow}}}"#) + "\n"
}

fn one_connection() -> [String; 4] {
    let hosts = r#""id.orig_h":"2001:db8::1","id.orig_p":50000,"id.resp_h":"10.0.0.2","id.resp_p":80"#;
    let zeek_json = |time| format!(r#"{{"ts":{time},{hosts},"proto":"tcp","service":"ssl"}}"#) + "\n";
    let tuple =
        r#""src_ip":"2001:0db8:0000:0000:0000:0000:0000:0001","src_port":50000,"dest_ip":"10.0.0.2","dest_port":80"#;
    [
        zeek_header("conn") + &zeek_row("1704164645.250000", "2001:db8::1", "10.0.0.2", "ssl"),
        zeek_json("1704164645.25") + &zeek_json("1704164645250") + &zeek_json("\"2024-01-02T03:04:05.250000Z\""),
        flow("2024-01-02T04:04:05.250000+0100", &format!(r#"{tuple},"proto":"TCP","app_proto":"tls""#)),
        "time,src,src_port,dst,dst_port,proto,service\n1704164645.25,2001:db8::1,50000,10.0.0.2,80,TCP,SSL".into(),
    ]
}

#[test]
fn every_sensor_gives_the_same_connection() {
    let hosts = r#"a -> b require false
                   a where id = "2001:db8::1" && name = "2001:db8::1" && type = "host"
                   b where size(name) = 8 && type = "host""#;
    for log in one_connection() {
        assert_eq!(values(&COMMON, &log, &[]), json!([[1704164645.25, 50000, 80, "tcp", "ssl"]]), "{log}");
        let finished = monitor(hosts, &[("log", &log)], &[]);
        assert_eq!((places(&finished).len(), &*finished.stderr), (1, ""));
    }
}

#[test]
fn a_connection_that_several_sensors_report_counts_once() {
    let [a, b, c, d] = one_connection();
    let other_port = a.replace("50000", "50001");
    let logs: [(&str, &dyn AsRef<[u8]>); 5] = [("a", &a), ("b", &b), ("c", &c), ("d", &d), ("e", &other_port)];
    assert_eq!(places(&monitor(EVERY_EVENT, &logs, &[])), ["a:4", "e:4"]);
}

#[test]
fn a_repeat_adds_what_the_first_report_lacks_and_may_not_contradict_it() {
    let log = |services: [&str; 2]| zeek_header("conn") + &services.map(|it| zeek_row(1, "a", "b", it)).concat();
    for services in [["-", "nfs"], ["nfs", "-"]] {
        assert_eq!(values(&["service"], log(services), &[]), json!([["nfs"]]));
    }
    let finished = monitor("* -> * require service = \"dns\"", &[("log", &log(["dns", "nfs"]))], &[]);
    assert!(finished.exits(0).stderr.contains("log:5 repeats the one at log:4, but they disagree"));
}

#[test]
fn two_queries_in_one_connection_are_two_events() {
    let rows = ["x", "y", "x"].map(|query| zeek_row(1, "a", "b", query)).concat();
    assert_eq!(values(&["service"], zeek_header("dns") + &rows, &[]), json!([["x"], ["y"]]));
}

#[test]
fn zeek_types_markers_and_escapes() {
    let log = format!(
        "#separator \\x09\n#set_separator\t,\n#empty_field\t(empty)\n#unset_field\t-\n#path\tconn\n#open\t2024-01-02\n\
         #fields\t{FIELDS}\ttext\tspan\tlocal\tnames\tports\n\
         #types\t{TYPES}\tstring\tinterval\tbool\tset[string]\tvector[count]\n\
         1\ta\t1\tb\t2\ttcp\t-\t-\t-\t-\t-\t-\n\
         2\ta\t1\tb\t2\ttcp\t-\t(empty)\t0.500000\tT\t(empty)\t80,-,443\n\
         3\ta\t1\tb\t2\ttcp\t-\t\\x2d\t-3\tF\ta\\x2cb,\\x28empty),(empty)\t(empty)\n\
         4\ta\t1\tb\t2\ttcp\t-\t\\x09\\\\x41\\xc3\\xa9\\xff\t1e3\tF\t7\t7\n\
         #close\t2024-01-03\n"
    );
    assert_eq!(
        values(&["text", "span", "local", "names", "ports", "id.resp_p"], log, &[]),
        json!([
            [null, null, null, null, null, 2],
            ["", 0.5, true, [], [80, 443], 2],
            ["-", -3, false, ["", "(empty)", "a,b"], [], 2],
            ["\t\\x41é\\xff", 1000, false, ["7"], [7], 2],
        ])
    );
}

#[test]
fn a_later_header_changes_the_layout_however_far_down_it_is() {
    let filler: String = (0..9000).map(|time| zeek_row(time, "10.0.0.1", "10.0.0.2", "dns")).collect();
    let other = "#separator ||\n#set_separator||;\n#empty_field||EMPTY\n#unset_field||NONE\n\
                 #fields||tags||id.resp_h||id.orig_h||ts\n#types||set[string]||addr||addr||time\n\
                 -;a,b||d||c||1\nNONE||d||c||2\nEMPTY||d||c||3\n";
    let finished =
        monitor("* -> * where tags = $V require false", &[("log", &(zeek_header("conn") + &filler + other))], &[]);
    let found = reports(&finished).into_iter().map(|report| json!([report["at"], report["bindings"]["V"]]));
    assert_eq!(json!(Vec::from_iter(found)), json!([["log:9010", ["-", "a,b"]], ["log:9012", []]]));
}

#[test]
fn zeek_with_another_prefix_or_only_a_row_of_names() {
    let row = zeek_row(1, "a", "b", "dns");
    for header in [format!("%separator \\x09\n%fields\t{FIELDS}\n"), format!("{FIELDS}\n")] {
        assert_eq!(values(&["id.orig_p", "service"], header + &row, &[]), json!([[50000, "dns"]]));
    }
}

#[test]
fn a_list_of_services_is_also_a_set() {
    let log = zeek_header("conn") + &zeek_row(1, "a", "b", "SMTP,ssl,-http") + &zeek_row(2, "a", "b", "-");
    assert_eq!(values(&["services"], &log, &[]), json!([[["smtp", "ssl"]], [[]]]));
    let finished = monitor("* -> * where service = \"smtp\" require false", &[("log", &log)], &[]);
    assert!(finished.exits(0).stderr.contains("`service` is a list for some connections, such as log:4"));
}

#[test]
fn suricata_gives_its_flows_with_their_own_fields() {
    let alert = "{\"timestamp\":\"2024-01-02T03:04:05.000000+0000\",\"event_type\":\"alert\"}\n";
    let ping =
        r#""src_ip":"::1","dest_ip":"::2","proto":"IPv6-ICMP","icmp_type":128,"icmp_code":0,"app_proto":"failed""#;
    let log = alert.to_owned() + &flow("1970-01-01T00:00:07.000000+0000", ping);
    let attributes = [&COMMON[..], &["flow.bytes_toserver", "app_proto"]].concat();
    assert_eq!(values(&attributes, log, &[]), json!([[7, 128, 129, "icmp", null, 70, "failed"]]));
    assert!(monitor(EVERY_EVENT, &[("log", &alert)], &[]).is_bad_input().contains("no flow records"));
    assert!(monitor(EVERY_EVENT, &[("log", &alert.replace("alert", "Flow"))], &[]).is_bad_input().contains("no type"));
}

#[test]
fn an_event_type_does_not_make_a_line_one_of_suricata() {
    for line in [r#"{"event_type": "alert", "src": "a", "dst": "b"}"#, r#"{"event_type": "audit", "user": "a"}"#] {
        let log = event(1, "a", "b", "x") + line;
        assert!(monitor(EVERY_EVENT, &[("log", &log)], &[]).is_bad_input().contains("log:2"));
    }
}

#[test]
fn sensors_agree_on_the_names_of_services() {
    for (zeek, suricata, service) in [
        ("smtp,ssl", r#""tls","app_proto_orig":"smtp""#, "smtp,ssl"),
        ("ldap_udp", r#""ldap""#, "ldap"),
        ("krb_tcp", r#""krb5""#, "krb"),
        ("dnp3_tcp", r#""dnp3","app_proto_tc":"failed""#, "dnp3"),
        ("postgresql", r#""pgsql""#, "postgresql"),
    ] {
        let members = format!(r#""src_ip":"a","dest_ip":"b","app_proto":{suricata}"#);
        for log in [zeek_header("conn") + &zeek_row(1, "a", "b", zeek), flow("2024-01-02", &members)] {
            let expected = json!([[service, Vec::from_iter(service.split(','))]]);
            assert_eq!(values(&["service", "services"], log, &[]), expected);
        }
    }
    let log = zeek_header("conn") + &zeek_row(1, "a", "b", "krb_tcp");
    let policy = r#"* -> * where service = "krb_tcp" && "krb" in services require false"#;
    assert_eq!(places(&monitor(policy, &[("log", &log)], &[])), ["log:4"]);
}

#[test]
fn the_two_netflow_records_of_a_flow_are_one_connection_however_far_apart_they_are() {
    let netflow = |[(source, from), (target, to)]: [(&str, u32); 2]| {
        let tuple = format!(r#""src_ip":"{source}","src_port":{from},"dest_ip":"{target}","dest_port":{to}"#);
        flow("2024-01-02", &format!(r#"{tuple},"proto":"TCP""#)).replace(r#""flow""#, r#""netflow""#)
    };
    let requests = (1..4000).map(|port| netflow([("a", port), ("b", 23)]));
    let log: String = requests.chain((1..4000).map(|port| netflow([("b", 23), ("a", port)]))).collect();
    let policy = "* -> * where dst_port = 3999 || (src_port = 3999 && netflow.bytes_toserver = 70) require false";
    assert_eq!(places(&monitor(policy, &[("log", &log)], &[])), ["log:3999"]);
}

#[test]
fn a_host_keeps_its_last_reported_state() {
    let connections = zeek_header("conn") + &[1, 3, 5].map(|time| zeek_row(time, "10.0.0.1", "b", "ssh")).concat();
    let states = "time,object,alert\n4,10.0.0.1,none\n2,10.0.0.1,rootkit\n2,joe,rootkit\n";
    let policies = "a -> * require false\na where alert = \"rootkit\"\n\n\
                    h where type = \"host\" && alert = \"rootkit\" require false";
    assert_eq!(places(&monitor(policies, &[("conn", &connections), ("states", &states)], &[])), ["states:3", "conn:5"]);
}

#[test]
fn bad_lines_are_errors_or_are_skipped_and_counted() {
    let bad =
        ["2\ta\t1\n", &zeek_row("noon", "a", "b", "-"), &zeek_row(3, "-", "b", "-"), "4\ta\t70000\tb\t1\ttcp\t-\n"];
    let log = zeek_header("conn") + &bad.concat() + &zeek_row(5, "a", "b", "-");
    insta::assert_snapshot!(monitor(EVERY_EVENT, &[("log", &log)], &[]).is_bad_input());
    let finished = monitor(EVERY_EVENT, &[("log", &log)], &["--skip-bad-lines"]);
    assert!(places(&finished) == ["log:8"] && finished.stderr.contains("skipped 4 bad lines"), "{finished:?}");
    assert!(monitor(EVERY_EVENT, &[("log", &"{x\n")], &["--skip-bad-lines"]).is_bad_input().contains("only bad lines"));
}

#[test]
fn a_skipped_line_leaves_nothing_behind() {
    let log = event(1, "a", "b", "x").replace("\"x\"", "{\"y\": 1}") + &event(2, "a", "b", "z");
    assert_eq!(values(&["service"], log, &["--skip-bad-lines"]), json!([["z"]]));
}

#[test]
fn a_zeek_log_about_no_connections_gets_one_error() {
    let log = "#separator \\x09\n#fields\tts\tpeer\n1\tzeek\n2\tzeek\n";
    let finished = monitor(EVERY_EVENT, &[("log", &log)], &["--skip-bad-lines"]);
    assert!(finished.is_bad_input().contains("no field `id.orig_h`") && finished.stderr.matches("error").count() == 1);
}

#[test]
fn a_bad_line_that_may_hold_a_secret_is_not_shown() {
    let log = zeek_header("conn") + &zeek_row("noon", "a", "b", "hunter2");
    let finished = monitor("@secret service\n* -> * require service = \"x\"", &[("log", &log)], &[]);
    assert!(finished.is_bad_input().contains("log:4") && !finished.stderr.contains("hunter2"));
}

#[test]
fn gzip_is_recognised_by_content_and_must_be_whole() {
    let members = [gzip(&zeek_header("conn")), gzip(&zeek_row(1, "a", "b", "dns"))].concat();
    assert_eq!(values(&["service"], &members, &[]), json!([["dns"]]));
    let cut = &members[..members.len() - 6];
    assert!(monitor(EVERY_EVENT, &[("log", &cut)], &[]).is_bad_input().contains("gzip data is damaged or cut short"));
    assert!(monitor(EVERY_EVENT, &[("log", &b"\x28\xB5\x2F\xFD")], &[]).is_bad_input().contains("zstd -dc"));
}
