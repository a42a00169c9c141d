//! Every released command, flag, argument and keyword is still in the help, and each command has an example.

use std::{collections::BTreeSet, path::Path};

use reparo_tests::process::{Finished, reparo};

use super::{Offers, assert_kept};

#[test]
fn no_command_or_flag_is_gone() {
    let (mut offers, mut commands) = (Offers::new(), vec!["reparo".to_owned()]);
    while let Some(command) = commands.pop() {
        let help = Finished::run(reparo(Path::new("."), command.split(' ').skip(1).chain(["-h"]))).success();
        assert!(help.contains("Example"), "`{command}` has no example");
        let mut offered = BTreeSet::new();
        for section in help.split("\n\n").filter(|section| !section.starts_with("Example")) {
            for (place, entry) in entries(section).iter().enumerate() {
                let name = entry.split(' ').next().unwrap();
                match section.lines().next() {
                    Some("Commands:") if name == "help" => {}
                    Some("Commands:") => commands.push(format!("{command} {name}")),
                    Some("Arguments:") => offered.extend(argument(&format!("argument {}", place + 1), entry)),
                    _ if name.starts_with('-') => offered.extend(flag(entry)),
                    _ if name.starts_with(['<', '[']) => offered.extend(argument("argument 1", entry)),
                    _ => {}
                }
            }
        }
        offers.insert(command, offered);
    }
    assert_kept("commands.json", &offers);
}

/// A section's entries, each on one line. A line that is indented further than any flag continues one.
fn entries(section: &str) -> Vec<String> {
    let mut entries: Vec<String> = Vec::new();
    for line in section.lines().skip(1).filter(|line| line.starts_with("  ")) {
        match entries.last_mut().filter(|_| line.starts_with("       ")) {
            Some(entry) if entry.contains("  ") => *entry += &format!(" {}", line.trim()),
            Some(entry) => *entry += &format!("  {}", line.trim()),
            None => entries.push(line.trim().to_owned()),
        }
    }
    entries
}

fn argument(name: &str, entry: &str) -> Vec<String> {
    let keywords = entry.split_once("[possible values: ").and_then(|(_, rest)| rest.split_once(']'));
    let keywords = keywords.into_iter().flat_map(|(list, _)| list.split(", "));
    keywords.map(|keyword| format!("{name} = {keyword}")).chain([name.to_owned()]).collect()
}

/// A flag whose value is optional offers both forms.
fn flag(entry: &str) -> Vec<String> {
    let usage = entry.split("  ").next().unwrap();
    let (takes_value, needs_value) = (usage.contains('<'), usage.contains(" <"));
    let mut offers = Vec::new();
    for name in usage.split([' ', ',', '[']).filter(|word| word.starts_with('-')) {
        offers.extend((!needs_value).then(|| name.to_owned()));
        offers.extend(argument(&format!("{name} VALUE"), entry).into_iter().filter(|_| takes_value));
    }
    offers
}
