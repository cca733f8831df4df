//! `--follow` across sites.

use super::*;

/// Three processes that read pipes, and have found one violation together.
pub fn following(cluster: &Cluster, flags: &[&str]) -> [Running; 3] {
    let mut sites =
        [0, 1, 2].map(|process| cluster.start(process, &[&["-", "--follow", "--lateness=0"], flags].concat()));
    sites[1].send(&event(1, "a", "b", "http"));
    sites[2].send(&event(2, "b", "c", "nfs"));
    sites[0].reports("- (process 2):1", 2);
    sites
}

pub fn nfs_cluster() -> Cluster {
    Cluster::new(3, "* -> * where service = \"nfs\" require false")
}

#[test]
fn reports_come_while_other_sites_are_quiet_or_done() {
    let cluster = nfs_cluster();
    let mut sites = following(&cluster, &[]);
    drop(sites[1].child.stdin.take());
    sites[2].send(&event(100, "b", "c", "nfs"));
    sites[0].reports("- (process 2):2", 100);
    sites[0].send(&event(50, "b", "c", "nfs"));
    sites[0].reports("-:1", 50);
    sites.iter_mut().for_each(|site| drop(site.child.stdin.take()));
    let [first, ..] = sites.map(|site| site.exits(1));
    assert!(first.contains("1 record came late"), "{first}");
}

#[test]
fn streams_of_all_sites_are_put_in_order_and_a_repeat_counts_once() {
    let cluster = Cluster::new(3, HTTP_THEN_NFS);
    let mut sites = [0, 1, 2].map(|process| cluster.start(process, &["-", "--follow", "--lateness=1h"]));
    let rows = [zeek_row(3, "b", "c", "nfs"), zeek_row(3, "b", "c", "nfs"), zeek_row(1, "a", "b", "http")];
    for (site, row) in sites.iter_mut().zip(rows) {
        site.send(&(zeek_header("conn") + &row));
        drop(site.child.stdin.take());
    }
    sites[0].reports("-:4", 3);
    assert_eq!(sites.map(|site| site.exits(1)), ["", "", ""]);
}

#[test]
fn ctrl_c_ends_all_sites_and_is_an_error_for_the_others() {
    let cluster = nfs_cluster();
    let [first, second, third] = following(&cluster, &[]);
    first.interrupt();
    assert_eq!(first.exits(1), "");
    for errors in [second.exits(2), third.exits(2)] {
        assert!(errors.contains("process 0 (127.0.0.1:") && errors.contains("it was interrupted"), "{errors}");
    }
}

#[test]
fn a_time_from_the_future_at_one_site_makes_no_record_late_at_another() {
    let cluster = Cluster::new(3, "@within 60\n* -> * where service = \"nfs\" require false");
    let mut sites = following(&cluster, &[]);
    sites[1].send(&(event(3, "a", "b", "nfs") + &event(9_000_000_000_u64, "a", "b", "http")));
    sites[0].reports("- (process 1):2", 3);
    sites[2].send(&event(600, "a", "b", "nfs"));
    sites[0].reports("- (process 2):2", 600);
    sites.iter_mut().for_each(|site| drop(site.child.stdin.take()));
    assert_eq!(sites.map(|site| site.exits(1).contains("far in the future")), [false, true, false]);
}

#[test]
fn a_site_that_has_understood_nothing_spoils_the_verdict_of_the_one_that_is_stopped() {
    let cluster = nfs_cluster();
    let mut sites = [0, 1, 2].map(|process| cluster.start(process, &["-", "--follow"]));
    sites[1].send(&("Start,From,To\n".to_owned() + &follow::padding()));
    sites[0].send(&follow::padding());
    sites[0].interrupt();
    let [first, second, _] = sites.map(|site| site.exits(2));
    assert!(first.contains("its input has a mistake") && second.contains("--column"), "{first}{second}");
}

#[test]
fn a_bad_line_ends_the_streams_of_workers_after_the_records_before_it() {
    let project = Project::new(8);
    let mut running = Running::start(&project, EVERY_EVENT, &["-", "--follow", "--workers=2"]);
    running.send(&(event(1, "a", "b", "http") + "{\"time\": 2}\n"));
    running.reports("-:1", 1);
    assert!(running.exits(2).contains("-:2"));
}
