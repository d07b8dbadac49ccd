//! Files as people save them, and bytes that nobody should.

use super::game::{read_game, read_games};
use super::profile::read_profile;
use super::results::{Hints, read_results};
use super::text::Text;
use crate::analysis::compare::fit::Standard;
use crate::analysis::compare::{Question, compare, explain};
use crate::{Game, Options, Result};
use itertools::Itertools;
use proptest::prelude::*;

const GAME: &str = "player,marksmanship\nZoé,0.9\nBo,0.125\nCy,0.25\n";
const GAMES: &str = "0.9,0.125,0.25\n0.5,0.75\n";
const PROFILE: &str = "state,target,probability\n1111,2,0.25\n1111,3,0.75\n2111,1,1\n3111,2,1\n";
const RESULTS: &str = "state,target,p1,p2,p3\n1111,3,0.863,0.117,0.020\n2111,1,0.622,0.177,0.202\n";

fn truel() -> Game {
    ".9 .1 .2".parse().unwrap()
}

fn text(bytes: impl Into<Vec<u8>>) -> Result<Text> {
    Text::decode("file", bytes.into(), None)
}

fn as_people_save(clean: &str) -> Vec<Vec<u8>> {
    let (header, body) = clean.split_once('\n').unwrap();
    let european = clean.replace(',', ";").replace('.', ",");
    let quoted = clean.lines().map(|line| format!("\"{}\"\n", line.replace(',', "\",\""))).join("");
    let texts = [
        format!("\u{feff}{clean}"),
        clean.replace('\n', "\r\n"),
        clean.replace('\n', "\r"),
        clean.replace(',', "\t"),
        clean.replace(',', " , "),
        format!("{}\n{body}", header.to_uppercase()),
        format!("My experiment,,\n\n{header}\n,,\n{body},,\n\n"),
        format!("```csv\n{clean}```\n"),
        european.clone(),
        quoted,
    ];
    let mut files = texts.map(String::into_bytes).to_vec();
    files.push(format!("\u{feff}{clean}").encode_utf16().flat_map(u16::to_le_bytes).collect());
    files.push(clean.encode_utf16().flat_map(u16::to_be_bytes).collect());
    files.push(encoding_rs::WINDOWS_1252.encode(&european).0.into_owned());
    files
}

#[track_caller]
fn assert_read_alike<T: PartialEq + std::fmt::Debug>(clean: &str, read: impl Fn(&Text) -> Result<T>) {
    let expected = read(&text(clean).unwrap()).unwrap();
    for bytes in as_people_save(clean) {
        let saved = text(bytes).unwrap();
        assert_eq!(
            read(&saved).map_err(|error| error.to_string()).as_ref(),
            Ok(&expected),
            "{}",
            saved.content
        );
    }
}

#[test]
fn every_reader_takes_files_as_people_save_them() {
    assert_read_alike(GAME, read_game);
    assert_read_alike(GAMES, |text| Ok(read_games(text)?.into_iter().map(|(_, game)| game).collect_vec()));
    assert_read_alike(PROFILE, |text| read_profile(text, &truel()));
    assert_read_alike(RESULTS, |text| {
        let results = read_results(text, &truel(), &Hints::default())?;
        let rows = results.rows.iter().map(|row| (row.state, row.target)).collect_vec();
        Ok((rows, results.figures().map(|figure| figure.range()).collect_vec()))
    });
}

#[test]
fn a_cell_may_hold_a_line_break() {
    let noted = "player,marksmanship,note\nZoé,0.9,\"left\nhanded\"\nBo,0.125,\nCy,0.25,\n";
    assert_eq!(read_game(&text(noted).unwrap()).unwrap(), read_game(&text(GAME).unwrap()).unwrap());
}

#[test]
fn a_named_code_page_is_used() {
    let bytes = encoding_rs::WINDOWS_1251.encode("player,marksmanship\nВаня,1\nОля,1").0.into_owned();
    let game =
        read_game(&Text::decode("file", bytes.clone(), Some(encoding_rs::WINDOWS_1251)).unwrap()).unwrap();
    assert_eq!(game.names().unwrap(), ["Ваня", "Оля"]);
    assert!(text(bytes).unwrap().take_notes()[0].contains("--encoding"));
}

#[test]
fn what_a_spreadsheet_has_damaged_is_named() {
    let eleven: Game = "1/2 ".repeat(11).parse().unwrap();
    let errors = [
        (read_profile(&text("state,target\n1.11E+11,2").unwrap(), &eleven).err(), "spreadsheet"),
        (
            read_results(&text("state;target\n1,11E+11;2").unwrap(), &eleven, &Hints::default()).err(),
            "spreadsheet",
        ),
        (read_game(&text("player,marksmanship\n1,1-Mar\n2,1").unwrap()).err(), "date"),
        (read_games(&text("#DIV/0!,0.5\n0.5,0.5").unwrap()).err(), "line 1: player 1: `#DIV/0!`"),
        (
            read_games(&text("0.5,0.5,0.5\n,0.5,0.5").unwrap()).err(),
            "line 2: the first marksmanship is missing",
        ),
    ];
    for (error, phrase) in errors {
        assert!(
            error.as_ref().is_some_and(|error| error.to_string().contains(phrase)),
            "{phrase}: {error:?}"
        );
    }
}

/// Any answer will do, but for a panic.
fn read_in_every_way(bytes: Vec<u8>) {
    let Ok(text) = text(bytes) else { return };
    let _ = (read_game(&text), read_games(&text), crate::certificate::check(&text.content));
    let named = truel().with_names(["Zoé", "Bo", "Cy"]).unwrap().with_passing(true);
    for game in [named, ".5 .5".parse().unwrap()] {
        let _ = read_profile(&text, &game);
        if let Ok(results) = read_results(&text, &game, &Hints::default()) {
            let standard = Standard { tolerance: None, level: 0.001 };
            let question =
                Question { game, profile: None, ties_given: false, standard, options: Options::default() };
            let _ = (compare(&question, &results), explain(&question, &results));
        }
    }
}

fn samples() -> Vec<String> {
    let others = [
        r#"{"marksmanship": ["1/3", 0.5, 1], "names": ["A", "B", "C"], "pass": true}"#,
        r#"{"default": "next", "states": {"1111": "pass", "3111": {"1": "1/2", "2": "1/2"}}}"#,
        r#"{"payoffs": [0.8, 0.1, 0.1], "targets": [3, 1, 1], "states": [{"state": "1110", "payoffs": [1, 0, 0]}]}"#,
        r#"[{"player": 1, "wins": 5}, {"player": 2, "wins": 7}]"#,
        "Playing 1,000 games\nZoé: 860 wins (86%)\nBo: 120 wins (12%)\nCy: 20 wins (2%)\n",
        "P1 P2 P3\n[0.86, 0.12, 0.02]\n1110: 1 0 0\n",
        "player 1 shoots 2, won 2/3\nplayer 2 shoots 1, won 1/3\n",
        "state,player,value,target\n111,1,0.6,2\n111,2,0.4,\n",
    ];
    let certificate =
        crate::certificate::prove(&".5 1".parse().unwrap(), &crate::Rule::Next.into(), &Options::default());
    [GAME, GAMES, PROFILE, RESULTS].into_iter().chain(others).map(String::from).chain(certificate).collect()
}

/// A sample with some stretches replaced by what readers look for.
fn damaged_sample() -> impl Strategy<Value = Vec<u8>> {
    let pieces = ",|;|\t|\n|\"|{|}|[|]|:|=|%|/|.|-|0|1|2|9|e|é|−|\u{a0}| |#||0100|0111|1111|99999999999999999999999|1e999|1/0|null|[]|{}|nan|pass|player |state|total| of 0| wins|٣";
    let edit =
        (any::<prop::sample::Index>(), 0..6usize, prop::sample::select(pieces.split('|').collect_vec()));
    (prop::sample::select(samples()), prop::collection::vec(edit, 1..5)).prop_map(|(sample, edits)| {
        let mut bytes = sample.into_bytes();
        for (place, length, piece) in edits {
            let start = place.index(bytes.len() + 1);
            bytes.splice(start..bytes.len().min(start + length), piece.bytes());
        }
        bytes
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 4000,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1681),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn no_bytes_make_a_reader_panic(bytes in prop::collection::vec(any::<u8>(), 0..80)) {
        read_in_every_way(bytes);
    }

    #[test]
    fn no_damage_to_a_good_file_makes_a_reader_panic(bytes in damaged_sample()) {
        read_in_every_way(bytes);
    }
}
