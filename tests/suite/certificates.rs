//! `prove` and `check`: true certificates pass, and nothing else does.

use crate::games::{for_all, game, ratio, with_profile};
use crate::run::{Folder, fractions, project};
use itertools::Itertools;
use nuel::certificate::{Claim, Rejection, check, prove};
use nuel::{Error, Game, Options, Rule};
use proptest::prelude::*;
use serde_json::{Value as Json, json};

const CLAIMS: [&str; 3] = ["only-equilibrium", "equilibrium", "not-an-equilibrium"];

fn certificate(marksmanship: &str, passing: bool, rule: Rule) -> Json {
    let game = marksmanship.parse::<Game>().unwrap().with_passing(passing);
    serde_json::from_str(&prove(&game, &rule.into(), &Options::default()).unwrap()).unwrap()
}

#[track_caller]
fn assert_breaks(document: &Json, expected: &str, phrases: &[&str]) {
    let verdict = check(&document.to_string());
    assert!(matches!(&verdict, Err(Rejection::Invalid { rule, .. }) if *rule == expected), "{verdict:?}");
    let message = verdict.unwrap_err().to_string();
    assert!(phrases.iter().all(|phrase| message.contains(phrase)), "{message}");
}

#[test]
fn every_solution_is_certified() {
    for_all(100, game(2..=6, any::<bool>()), |game| {
        let (game, options) = (game.ours(), Options::default());
        let solution = nuel::solve(&game, &options);
        prop_assume!(!matches!(solution, Err(Error::NoPureEquilibrium(_))));
        let checked = check(&prove(&game, &Rule::Equilibrium.into(), &options)?)?;
        assert_eq!(solution?.tied_states, checked.tied_states.into());
        let is_only = checked.tied_states == 0 && !game.passing();
        assert_eq!(checked.claim, if is_only { Claim::OnlyEquilibrium } else { Claim::Equilibrium });
        Ok(())
    });
}

#[test]
fn a_profile_is_refuted_exactly_when_the_reference_faults_it() {
    for_all(100, with_profile(game(2..=4, any::<bool>())), |(game, profile)| {
        let checked = check(&prove(&game.ours(), &game.our_profile(&profile), &Options::default())?)?;
        assert_eq!(
            checked.claim != Claim::NotAnEquilibrium,
            game.slips(&profile, &game.evaluate(&profile)).is_empty()
        );
        Ok(())
    });
}

/// Every document that differs from `value` in one place.
fn mutants(value: &Json) -> Vec<Json> {
    let mut found = Vec::new();
    match value {
        Json::Bool(flag) => found.push(json!(!flag)),
        Json::Number(number) => found.push(json!(number.as_u64().unwrap() + 1)),
        Json::String(text) if CLAIMS.contains(&text.as_str()) => {
            found.extend(CLAIMS.iter().filter(|claim| *claim != text).map(|claim| json!(claim)))
        }
        Json::String(text) => {
            found.push(json!(format!("{text}x")));
            for (place, digit) in
                text.char_indices().filter_map(|(place, letter)| Some((place, letter.to_digit(10)?)))
            {
                found.extend([1, 9].map(|step| {
                    json!(format!("{}{}{}", &text[..place], (digit + step) % 10, &text[place + 1..]))
                }));
            }
        }
        Json::Array(items) => {
            for (place, item) in items.iter().enumerate() {
                let replacements = mutants(item)
                    .into_iter()
                    .map(|mutant| vec![mutant])
                    .chain([vec![], vec![item.clone(); 2]]);
                found.extend(
                    replacements.map(|new| json!([&items[..place], &new, &items[place + 1..]].concat())),
                );
            }
        }
        Json::Object(fields) => {
            let edited = |dropped: &str, added: Option<(String, Json)>| {
                Json::Object(
                    fields.clone().into_iter().filter(|(key, _)| key != dropped).chain(added).collect(),
                )
            };
            found.push(edited("", Some(("remark".into(), json!("1")))));
            for (key, field) in fields {
                found.push(edited(key, None));
                found.extend(
                    mutants(field).into_iter().map(|mutant| edited(key, Some((key.clone(), mutant)))),
                );
                let targets = ["1", "2", "3", "4", "pass"].into_iter().filter(|target| target != key);
                found.extend(targets.map(|target| edited(key, Some((target.into(), field.clone())))));
            }
        }
        Json::Null => {}
    }
    found
}

#[test]
fn every_change_to_a_tie_free_certificate_is_rejected() {
    for original in [
        certificate(".8 .4 .85 .5", false, Rule::Equilibrium),
        certificate(".9 .1 .2", false, Rule::Equilibrium),
    ] {
        assert_eq!(check(&original.to_string()).unwrap().claim, Claim::OnlyEquilibrium);
        let mutants = mutants(&original);
        assert!(mutants.len() > 500);
        for mutant in mutants {
            assert!(check(&mutant.to_string()).is_err(), "accepted: {mutant}");
        }
    }
}

#[test]
fn every_change_to_a_witness_is_rejected() {
    let mut document = certificate(".8 .4 .85 .5", false, Rule::Strongest);
    for mutant in mutants(&document["witness"]) {
        document["witness"] = mutant;
        assert!(check(&document.to_string()).is_err(), "accepted: {}", document["witness"]);
    }
}

#[test]
fn a_repeated_key_is_rejected() {
    let text = certificate(".9 .1 .2", false, Rule::Equilibrium).to_string();
    for field in [r#""claim":"only-equilibrium""#, r#""pass":false"#, r#""3":"1""#, r#""state":"1111""#] {
        assert!(check(&text.replacen(field, &format!("{field},{field}"), 1)).is_err(), "{field}");
    }
}

#[test]
fn true_payoffs_of_a_non_equilibrium_prove_no_equilibrium() {
    let mut forged = certificate(".8 .4 .85 .5", false, Rule::Strongest);
    forged.as_object_mut().unwrap().remove("witness");
    assert_breaks(&forged, "witness", &[]);
    for claim in &CLAIMS[..2] {
        forged["claim"] = json!(claim);
        assert_breaks(&forged, "claim", &["state 41111, player 4", "the profile gives", "action 2 gives"]);
    }
}

#[test]
fn a_hidden_tie_is_found() {
    let mut forged = certificate("1/2 1/2 1/3", false, Rule::Equilibrium);
    forged["ties"] = json!([]);
    assert_breaks(&forged, "ties", &["state 3111, player 3", "actions 1 and 2 both give"]);
    forged["claim"] = json!("only-equilibrium");
    assert_breaks(&forged, "claim", &["state 3111"]);
}

#[test]
fn positive_payoffs_in_a_stalemate_are_rejected() {
    for (mut forged, claim) in [
        (certificate("0 0", false, Rule::Next), "only-equilibrium"),
        (certificate("1/2 1/2", true, Rule::Pass), "equilibrium"),
    ] {
        // These satisfy every payoff equation.
        for state in forged["states"].as_array_mut().unwrap() {
            (state["denominator"], state["numerators"]) = (json!("1"), json!(["1", "1"]));
        }
        (forged["payoffs"], forged["claim"]) = (json!(["1", "1"]), json!(claim));
        forged.as_object_mut().unwrap().remove("witness");
        assert_breaks(&forged, "stalemate", &["state 111, player 1", "the payoff is 0, but 1 is given"]);
    }
}

#[test]
fn with_passing_no_certificate_claims_to_be_the_only_one() {
    let mut forged = certificate("1/3 2/3 1", true, Rule::Equilibrium);
    forged["claim"] = json!("only-equilibrium");
    assert_breaks(&forged, "claim", &["passing"]);
    forged["game"]["pass"] = json!(false);
    assert_breaks(&forged, "play", &["state 1111", "pass"]);
}

#[test]
fn every_cut_off_file_says_so() {
    let text = prove(&".7 1 .5".parse().unwrap(), &Rule::Weakest.into(), &Options::default()).unwrap();
    for length in 0..text.trim_end().len() {
        assert!(matches!(check(&text[..length]), Err(Rejection::CutOff)), "{}", &text[..length]);
    }
}

#[test]
fn layout_and_encoding_change_nothing() {
    fn reversed(value: &Json) -> Json {
        match value {
            Json::Object(fields) => {
                fields.iter().rev().map(|(key, field)| (key.clone(), reversed(field))).collect()
            }
            Json::Array(items) => items.iter().map(reversed).collect(),
            other => other.clone(),
        }
    }
    let text = format!("\u{feff}{:#}", reversed(&certificate(".7 1 1 .5", false, Rule::Strongest)))
        .replace('\n', "\r\n");
    let utf16 = text.encode_utf16().flat_map(u16::to_le_bytes).collect_vec();
    let run = Folder::new().with("a", &text).with("b", utf16).nuel("check a b").ends(0, &[]);
    assert_eq!(run.stdout.matches("is not an equilibrium").count(), 2);
}

#[test]
fn each_kind_of_fault_has_its_own_exit_code() {
    let good = certificate(".9 .1 .2", false, Rule::Equilibrium).to_string();
    let folder = Folder::new()
        .with("good", &good)
        .with("wrong", good.replace("9/10", "8/10"))
        .with("cut", &good[..300])
        .with("newer", good.replace(r#""version":1"#, r#""version":2,"new":0"#))
        .with("long", good.replace("84448", &"7".repeat(100_001)));
    folder
        .nuel("check good wrong")
        .ends(1, &["Valid: good", "Invalid: wrong", "`equation`", "state 1110, player 1", "90/91", "89/91"]);
    folder.nuel("check cut").ends(2, &["cut off"]);
    folder.nuel("check newer").ends(2, &["version 2", "newer"]);
    folder.nuel("check long").ends(3, &["limit of 100000 digits"]);
    std::fs::File::create(folder.path("huge")).unwrap().set_len(nuel::certificate::MAX_BYTES + 1).unwrap();
    folder.nuel("check huge").ends(3, &["limit of 256 MB"]);
}

#[test]
fn a_refused_proof_leaves_the_old_file() {
    let folder = Folder::new().with("old.json", "old");
    let many = (1..=15).map(|percent| format!("{percent}%")).join(" ");
    folder.nuel(&format!("prove {many} -o old.json")).ends(3, &["limit of 256"]);
    folder.nuel("prove .6 .35 .45 .9 .65 --pass -o old.json").ends(1, &["No pure"]);
    assert_eq!(folder.read("old.json"), "old");
}

#[test]
fn the_frozen_version_1_file_still_opens() {
    let folder =
        Folder::new().with("frozen.json", std::fs::read(project("tests/data/certificate-v1.json")).unwrap());
    folder.nuel("check frozen.json").ends(0, &["with passing", "is not an equilibrium"]);
    let stored: Json = serde_json::from_str(&folder.read("frozen.json")).unwrap();
    let verdict = folder.nuel("verify --profile frozen.json --first random --json").ends(1, &[]).json();
    assert_eq!(verdict["game"]["names"], stored["game"]["names"]);
    let stored_payoffs =
        stored["payoffs"].as_array().unwrap().iter().map(|payoff| ratio(payoff.as_str().unwrap()));
    assert_eq!(fractions(&verdict["payoffs"]), stored_payoffs.map(|payoff| payoff.to_string()).join(" "));
}

#[test]
fn the_checker_imports_nothing_from_the_rest_of_the_crate() {
    let files = std::fs::read_dir(project("src/certificate/checker"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect_vec();
    assert!(files.len() > 1);
    for path in files {
        let source = std::fs::read_to_string(&path).unwrap().replace(char::is_whitespace, "");
        // From the top file, `super` already leads out of the folder.
        let way_out = if path.ends_with("mod.rs") { "super" } else { "super::super" };
        let source = source.replace("pub(crate)", "").replace("pub(super)", "");
        for banned in ["crate::", "nuel::", way_out, "{super", "dashu", "#[path", "include!"] {
            assert!(!source.contains(banned), "{} has {banned}", path.display());
        }
    }
}
