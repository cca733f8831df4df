//! Keeps the time of one stream. A record far ahead of the others may come from a wrong clock, and if time followed it,
//! all later records would be late. So time leaps only once the leap is borne out.

use std::time::Instant;

use crate::logs::Time;
use crate::logs::packed::Key;

/// A longer step is a leap.
const STEP: Time = Time(30 * Time::MINUTE.0);
/// At the end of a log, one record bears out a leap as long as this. A date that is wrong by one makes a longer one.
const PAUSE: Time = Time(23 * 60 * Time::MINUTE.0);
/// This many records in a row bear out a leap at once.
const WITNESSES: usize = 3;
/// It takes this many if it ends more than a day ahead of the system's clock.
const WITNESSES_OF_THE_FUTURE: usize = 1000;

pub(super) struct Pace {
    lateness: Time,
    /// The latest time that is believed.
    pub newest: Option<Time>,
    /// The same, with the time that has passed since.
    present: Option<Time>,
    last_look: Instant,
    around: Surroundings,
    /// The latest records, as long as all of them are leaps.
    leaps: Vec<Key>,
    /// The latest time of all logs when those began.
    before_leaps: Option<Time>,
    /// The furthest leap after which the log went on from where it was.
    refuted: Option<Key>,
    /// The records that came later than allowed, each with its delay.
    pub late: Vec<(Key, Time)>,
}

#[derive(Clone, Copy)]
pub(super) struct Surroundings {
    /// By the system's clock.
    pub now: Time,
    /// The latest time that any log has shown.
    pub newest: Option<Time>,
    /// Whether all logs have caught up.
    pub is_quiet: bool,
}

impl Pace {
    pub fn new(lateness: Time) -> Self {
        let around = Surroundings { now: Time(0), newest: None, is_quiet: false };
        let (newest, present, leaps, before_leaps, refuted, late) = Default::default();
        Self { lateness, newest, present, last_look: Instant::now(), around, leaps, before_leaps, refuted, late }
    }

    /// Takes records in the order of their lines.
    pub fn advance(&mut self, keys: impl Iterator<Item = Key>, around: Surroundings) {
        let passed = std::mem::replace(&mut self.last_look, Instant::now()).elapsed();
        (self.present, self.around) = (self.present.map(|present| present.plus(passed)), around);
        keys.for_each(|key| self.see(key));
        // The first time of a log has nothing to leap from.
        if let Some(first) = self.earliest_leap().filter(|&first| self.known().is_none() && !self.is_ahead(first)) {
            self.believe(first);
        }
    }

    /// Decides on the leaps at the end of a log that has caught up. With `is_wary`, a lone one must be short.
    pub fn settle(&mut self, around: Surroundings, is_wary: bool) {
        self.advance(std::iter::empty(), around);
        while let Some(time) = self.earliest_leap() {
            let is_short = self.known().is_none_or(|known| time <= self.beyond(known, PAUSE));
            let is_believed = if self.is_future(time) {
                self.known().is_none() && around.is_quiet && self.leaps.len() >= WITNESSES
            } else {
                let is_recent = time >= around.now.minus(Time::DAY);
                self.leaps.len() > 1 || (!self.is_ahead(time) && (is_short || is_recent || !is_wary))
            };
            if !is_believed {
                break;
            }
            self.believe(time);
        }
    }

    /// A record that the time of the logs has not followed, once no backlog can change that.
    pub fn stray(&self) -> Option<Key> {
        let is_sure = |key: &&Key| self.around.is_quiet || (self.known().is_some() && self.is_future(key.time()));
        self.leaps
            .last()
            .into_iter()
            .chain(&self.refuted)
            .filter(|key| Some(key.time()) > self.known())
            .find(is_sure)
            .copied()
    }

    /// Whether `time` is ahead of both the logs and the system's clock.
    pub fn is_ahead(&self, time: Time) -> bool {
        match self.known() {
            Some(known) if known <= self.beyond(self.around.now, Time::MINUTE) => {
                time > self.beyond(known.max(self.around.now), Time::MINUTE)
            }
            // The log may be in a time zone that it does not name.
            _ => self.is_future(time),
        }
    }

    /// Like [`Self::is_ahead`], by more than a day.
    pub fn is_future(&self, time: Time) -> bool {
        time > self.beyond(self.known().map_or(self.around.now, |known| known.max(self.around.now)), Time::DAY)
    }

    #[inline]
    fn see(&mut self, key: Key) {
        let time = key.time();
        match self.newest {
            Some(newest) if time < newest => {
                let delay = newest.minus(time);
                self.late.extend((delay > self.lateness).then_some((key, delay)));
            }
            _ if self.present.is_some_and(|present| time <= self.beyond(present, STEP)) && !self.is_ahead(time) => {
                self.move_to(time);
                self.refute_leaps();
            }
            _ => self.add_leap(key),
        }
    }

    #[cold]
    fn add_leap(&mut self, key: Key) {
        if self.leaps.is_empty() {
            self.before_leaps = self.around.newest;
        }
        self.leaps.push(key);
        let Some(earliest) = self.earliest_leap().filter(|_| self.leaps.len() >= WITNESSES) else { return };
        match self.leaps.len() {
            _ if !self.is_future(earliest) => self.believe(earliest),
            // Other logs that go on from where they were speak against it.
            WITNESSES_OF_THE_FUTURE.. if self.before_leaps != self.around.newest => self.refute_leaps(),
            WITNESSES_OF_THE_FUTURE.. => self.believe(earliest),
            _ => {}
        }
    }

    #[inline]
    fn refute_leaps(&mut self) {
        if !self.leaps.is_empty() {
            self.refuted = self.refuted.max(self.leaps.drain(..).max());
        }
    }

    /// Judges the leaps again, from the earliest of them.
    fn believe(&mut self, earliest: Time) {
        self.move_to(earliest);
        std::mem::take(&mut self.leaps).into_iter().for_each(|key| self.see(key));
    }

    fn move_to(&mut self, time: Time) {
        if Some(time) > self.newest {
            (self.newest, self.present) = (Some(time), Some(time));
        }
    }

    fn earliest_leap(&self) -> Option<Time> {
        self.leaps.iter().map(|key| key.time()).min()
    }

    fn known(&self) -> Option<Time> {
        self.newest.max(self.around.newest)
    }

    fn beyond(&self, time: Time, span: Time) -> Time {
        Time(time.0 + span.0 + self.lateness.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const NOW: i128 = 1000 * DAY;
    const DAY: i128 = 86_400;
    const FUTURE: i128 = 100 * NOW;

    /// The time of a log, in seconds, and that of its stray record, after it has caught up with each of the `blocks`.
    fn after(blocks: &[&[i128]]) -> (Option<i128>, Option<i128>) {
        let mut pace = Pace::new(Time::SECOND);
        let around = |is_quiet| Surroundings { now: Time(NOW * Time::SECOND.0), newest: None, is_quiet };
        for block in blocks {
            pace.advance(block.iter().map(|time| Key { major: time * Time::SECOND.0, minor: 0 }), around(false));
            pace.settle(around(true), true);
        }
        let seconds = |time: Time| time.0 / Time::SECOND.0;
        (pace.newest.map(seconds), pace.stray().map(|key| seconds(key.time())))
    }

    #[test]
    fn time_does_not_follow_a_stray_record() {
        for stray in [FUTURE, NOW + 600, DAY + 2] {
            for blocks in
                [&[&[1, 2, stray, 3][..]][..], &[&[1, 2, stray], &[3]], &[&[1], &[stray], &[3]], &[&[stray, 3]]]
            {
                assert_eq!(after(blocks), (Some(3), Some(stray)), "{blocks:?}");
            }
        }
        assert_eq!(after(&[&[1, 2, 7200, 3]]), (Some(3), Some(7200)));
        assert_eq!(after(&[&[FUTURE], &[1]]), (Some(1), Some(FUTURE)));
        assert_eq!(after(&[&[1], &[FUTURE; 50], &[2]]), (Some(2), Some(FUTURE)));
        assert_eq!(after(&[&[NOW], &[NOW + 600], &[NOW + 1]]), (Some(NOW + 1), Some(NOW + 600)));
    }

    #[test]
    fn time_follows_a_leap_that_is_borne_out() {
        for blocks in [
            &[&[1, 7200][..]][..],
            &[&[1], &[NOW]],
            &[&[1], &[9 * DAY], &[9 * DAY + 1]],
            &[&[1, 9 * DAY, 18 * DAY, 27 * DAY, 27 * DAY]],
            &[&[NOW + 9 * 3600], &[NOW + 9 * 3600 + 600]],
            &[&[NOW], &[NOW + 120], &[NOW + 240]],
            &[&[FUTURE], &[FUTURE + 1], &[FUTURE + 2], &[FUTURE + 7200]],
            &[&[1], &[FUTURE; WITNESSES_OF_THE_FUTURE]],
        ] {
            assert_eq!(after(blocks), (blocks.concat().last().copied(), None), "{blocks:?}");
        }
    }
}
