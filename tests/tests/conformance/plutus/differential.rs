//! Seeded random programs, run here and on the peer. They stay clear of where the peer is wrong, which
//! `semantics` and `hostile` cover: the price of strings, `case` on constants and out-of-range arguments.

use std::panic::{AssertUnwindSafe, catch_unwind};

use amaru_uplc::{binder::DeBruijn, machine::ExBudget, program::Program as PeerProgram};
use num_bigint::{BigInt, Sign};
use rand::{Rng, SeedableRng, seq::IndexedRandom};
use rand_chacha::ChaCha8Rng;
use reparo_tests::vectors;

use super::*;

const PROGRAMS: u64 = 3000;

/// Each builtin in the order of its tag, with a `!` for each force, and then its arguments and result:
/// `i` integer, `n` a small one, `y` a byte, `b` bytes, `s` string, `t` bool, `u` unit, `d` data, `l` a list
/// of data, `m` of pairs, `w` of bit positions, `p` a pair of data, `1` and `2` points, `f` a Miller loop,
/// `a` anything, and `-` a result that is not passed on.
const SIGNATURES: &str = "
    addInteger:iii subtractInteger:iii multiplyInteger:iii divideInteger:iii quotientInteger:iii
    remainderInteger:iii modInteger:iii equalsInteger:iit lessThanInteger:iit lessThanEqualsInteger:iit
    appendByteString:bbb consByteString:ybb sliceByteString:nnbb lengthOfByteString:bi indexByteString:byi
    equalsByteString:bbt lessThanByteString:bbt lessThanEqualsByteString:bbt sha2_256:bb sha3_256:bb
    blake2b_256:bb verifyEd25519Signature:bbbt appendString:sss equalsString:sst encodeUtf8:sb decodeUtf8:b-
    !ifThenElse:taaa !chooseUnit:uaa !trace:saa !!fstPair:pd !!sndPair:pd !!chooseList:laaa !mkCons:dll
    !headList:ld !tailList:ll !nullList:mt !chooseData:daaaaaa constrData:yld mapData:md listData:ld iData:id
    bData:bd unConstrData:d- unMapData:dm unListData:dl unIData:di unBData:db equalsData:ddt mkPairData:ddp
    mkNilData:ul mkNilPairData:um serialiseData:db verifyEcdsaSecp256k1Signature:bbbt
    verifySchnorrSecp256k1Signature:bbbt bls12_381_G1_add:111 bls12_381_G1_neg:11 bls12_381_G1_scalarMul:i11
    bls12_381_G1_equal:11t bls12_381_G1_compress:1b bls12_381_G1_uncompress:b1 bls12_381_G1_hashToGroup:bb1
    bls12_381_G2_add:222 bls12_381_G2_neg:22 bls12_381_G2_scalarMul:i22 bls12_381_G2_equal:22t
    bls12_381_G2_compress:2b bls12_381_G2_uncompress:b2 bls12_381_G2_hashToGroup:bb2 bls12_381_millerLoop:12f
    bls12_381_mulMlResult:fff bls12_381_finalVerify:fft keccak_256:bb blake2b_224:bb integerToByteString:tyib
    byteStringToInteger:tbi andByteString:tbbb orByteString:tbbb xorByteString:tbbb complementByteString:bb
    readBit:bnt writeBits:bwtb replicateByte:nyb shiftByteString:bnb rotateByteString:bnb countSetBits:bi
    findFirstSetBit:bi ripemd_160:bb";

type Signature = (&'static str, usize, &'static str);

pub fn signatures() -> impl Iterator<Item = Signature> {
    SIGNATURES.split_whitespace().map(|entry| {
        let (name, types) = entry.split_once(':').unwrap();
        (name.trim_start_matches('!'), name.matches('!').count(), types)
    })
}

/// The peer's result, if it has a flat form, and what it spent. `None` if the program fails.
pub fn ask_peer<'a>(
    arena: &'a PeerArena,
    program: &'a PeerProgram<'a, DeBruijn>,
    language: Language,
    prices: &[i64],
) -> Option<(Option<Vec<u8>>, Budget)> {
    let budget = ExBudget::new(VAST.memory as i64, VAST.steps as i64);
    let outcome = program.eval_with_params(arena, peer_language(language), prices, budget);
    let result = flat::encode(PeerProgram::new(arena, program.version, outcome.term.ok()?)).ok();
    let spent = outcome.info.consumed_budget;
    Some((result, Budget { memory: spent.mem as u64, steps: spent.cpu as u64 }))
}

struct Generator {
    rng: ChaCha8Rng,
    language: Language,
    builtins: Vec<Signature>,
    /// The types of the variables `v0`, `v1` and so on.
    scope: Vec<char>,
}

impl Generator {
    fn term(&mut self, of: char, depth: u32) -> String {
        let Some(depth) = depth.checked_sub(1).filter(|_| !"nyw".contains(of)) else { return self.leaf(of) };
        match self.rng.random_range(0..10) {
            0 => self.leaf(of),
            1 => format!("(force (delay {}))", self.term(of, depth)),
            2 | 3 => self.binding(of, depth),
            _ => {
                let fitting = self.builtins.iter().filter(|(.., types)| types.ends_with([of, 'a']));
                let builtin = **fitting.collect::<Vec<_>>().choose(&mut self.rng).unwrap();
                self.call(builtin, of, depth)
            }
        }
    }

    fn call(&mut self, (name, forces, types): Signature, of: char, depth: u32) -> String {
        let arguments = types[..types.len() - 1].replace('a', &of.to_string());
        let arguments: Vec<_> = arguments.chars().map(|of| self.term(of, depth)).collect();
        format!(
            "[{}(builtin {name}){} {}]",
            "(force ".repeat(forces),
            ")".repeat(forces),
            arguments.join(" ")
        )
    }

    /// Binds two variables, by application or as a constructor's fields.
    fn binding(&mut self, of: char, depth: u32) -> String {
        let (first, types) = (self.scope.len(), [(); 2].map(|()| self.any_type()));
        let values = types.map(|of| self.term(of, depth / 2)).join(" ");
        self.scope.extend(types);
        let function = format!("(lam v{first} (lam v{} {}))", first + 1, self.term(of, depth));
        self.scope.truncate(first);
        if self.language == V3 && self.rng.random() {
            format!("(case (constr 1 {values}) (error) {function})")
        } else {
            format!("[{function} {values}]")
        }
    }

    fn any_type(&mut self) -> char {
        *['i', 'i', 'b', 'b', 't', 'd', 'd', 'l', 'm', 'p'].choose(&mut self.rng).unwrap()
    }

    fn leaf(&mut self, of: char) -> String {
        let of = if self.rng.random_ratio(1, 200) { 'u' } else { of };
        let variables: Vec<_> = (0..self.scope.len()).filter(|index| self.scope[*index] == of).collect();
        if let Some(index) = variables.choose(&mut self.rng).filter(|_| self.rng.random_ratio(3, 4)) {
            return format!("v{index}");
        }
        let constant = match of {
            'i' => format!("integer {}", self.integer()),
            'n' => format!("integer {}", self.rng.random_range(-20..70)),
            'y' => format!("integer {}", self.rng.random::<u8>() >> self.rng.random_range(0..8)),
            'b' => format!("bytestring #{}", hex::encode(self.bytes())),
            's' => "string \"\"".into(),
            't' => format!("bool {}", ["True", "False"].choose(&mut self.rng).unwrap()),
            'd' => format!("data ({})", self.data(2)),
            'l' => format!("(list data) [{}]", self.several(|this| this.data(1))),
            'm' => format!("(list (pair data data)) [{}]", self.several(|this| this.pair(1))),
            'w' => {
                format!(
                    "(list integer) [{}]",
                    self.several(|this| this.rng.random_range(-1..40i32).to_string())
                )
            }
            'p' => format!("(pair data data) {}", self.pair(1)),
            '1' | '2' => {
                return self.call(
                    (
                        ["bls12_381_G1_hashToGroup", "bls12_381_G2_hashToGroup"][usize::from(of == '2')],
                        0,
                        "bb-",
                    ),
                    of,
                    0,
                );
            }
            'f' => return self.call(("bls12_381_millerLoop", 0, "12f"), of, 0),
            _ => "unit ()".into(),
        };
        format!("(con {constant})")
    }

    fn bytes(&mut self) -> Vec<u8> {
        let length = *[0, 1, 2, 7, 8, 9, 16, 17, 32, 64, 65].choose(&mut self.rng).unwrap();
        (0..length).map(|_| self.rng.random()).collect()
    }

    /// Often next to the edge of a word.
    fn integer(&mut self) -> BigInt {
        let magnitude = if self.rng.random() {
            (BigInt::from(1) << *[0u32, 32, 63, 64, 128].choose(&mut self.rng).unwrap())
                + self.rng.random_range(-1..=1i32)
        } else {
            BigInt::from_bytes_le(Sign::Plus, &self.bytes())
        };
        if self.rng.random_ratio(1, 3) { -magnitude } else { magnitude }
    }

    fn several(&mut self, item: impl Fn(&mut Self) -> String) -> String {
        (0..self.rng.random_range(0..4)).map(|_| item(self)).collect::<Vec<_>>().join(", ")
    }

    fn pair(&mut self, depth: u32) -> String {
        format!("({}, {})", self.data(depth), self.data(depth))
    }

    fn data(&mut self, depth: u32) -> String {
        match self.rng.random_range(0..if depth == 0 { 2 } else { 5 }) {
            0 => format!("I {}", self.integer()),
            1 => format!("B #{}", hex::encode(self.bytes())),
            2 => format!("List [{}]", self.several(|this| this.data(depth - 1))),
            3 => format!("Map [{}]", self.several(|this| this.pair(depth - 1))),
            _ => format!(
                "Constr {} [{}]",
                self.rng.random_range(0..140),
                self.several(|this| this.data(depth - 1))
            ),
        }
    }
}

#[test]
fn random_programs_give_the_peers_results_and_budgets() {
    for (language, builtins) in [(V1, 51), (V2, 54), (V3, 87)] {
        let (prices, evaluator) = (parameters(language), Evaluator::new(language, VAST));
        let builtins: Vec<_> = signatures().take(builtins).collect();
        let (mut compared, mut succeeded, mut wrong) = (0u64, 0, Vec::new());
        for (seed, outermost) in (0..PROGRAMS).zip(builtins.iter().cycle()) {
            let rng = ChaCha8Rng::seed_from_u64(seed);
            let mut generator = Generator { rng, language, builtins: builtins.clone(), scope: Vec::new() };
            let of = generator.any_type();
            let term = generator.call(*outermost, of, (seed % 4) as u32);
            if term.contains("serialiseData") && term.contains("-18446744073709551616") {
                // The peer writes -2^64 as a bignum, where upstream still uses a plain integer.
                continue;
            }
            let (arena, source) =
                (PeerArena::new(), format!("(program 1.{}.0 {term})", u8::from(language == V3)));
            let program = parse_program(&arena, &source).into_result().unwrap_or_else(|_| panic!("{source}"));
            let Ok(answer) = catch_unwind(AssertUnwindSafe(|| ask_peer(&arena, program, language, &prices)))
            else {
                // The peer panics when it shifts left by whole bytes.
                if !term.contains("shiftByteString") {
                    wrong.push((term.len(), format!("seed {seed}: the peer panics: {term}")));
                }
                continue;
            };
            let (result, spent) = answer.unzip();
            compared += 1;
            let found = evaluator.run(&flat::encode(program).unwrap(), result.flatten().as_deref());
            if matches!(found, Err(Fault::Malformed(_))) || found.clone().ok() != spent {
                wrong.push((term.len(), format!("seed {seed}: {found:?}, not {spent:?}: {term}")));
            }
            succeeded += u64::from(found.is_ok());
        }
        wrong.sort();
        assert!(
            wrong.is_empty(),
            "{language:?}: {} differ, such as {:#?}",
            wrong.len(),
            &wrong[..wrong.len().min(12)]
        );
        vectors::report(&format!(
            "{language:?}: {compared} random programs agree, of which {succeeded} succeed"
        ));
        assert!(compared > PROGRAMS * 99 / 100 && (PROGRAMS / 2..PROGRAMS * 9 / 10).contains(&succeeded));
    }
}
