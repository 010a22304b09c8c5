use super::*;

const WORK: u64 = 1 << 32;

/// Counts the work of each search. It is solved when `value` reaches zero.
struct Ledger {
    size: u64,
    value: u64,
    work: [u64; 2],
    shortest_turn: u64,
}

impl Part for Ledger {
    fn size(&self) -> u64 {
        self.size
    }

    fn value_and_bound(&self) -> (u64, u64) {
        (self.value, 0)
    }
}

const IDLE: u8 = 0;
const GAINING: u8 = 1;
const SAVING: u8 = 2;
const PROVING: u8 = 3;
const HOPELESS: u8 = 4;

/// A search that books its work under `ROW`, and behaves as `KIND` says.
#[derive(Default)]
struct Mock<const ROW: usize, const KIND: u8>;

impl<const ROW: usize, const KIND: u8> Search<Ledger> for Mock<ROW, KIND> {
    fn share(&self, _: &Ledger, _: Outlook) -> f64 {
        1.0
    }

    fn least_work(&self, _: &Ledger) -> u64 {
        if KIND == SAVING { WORK / 10 } else { 0 }
    }

    fn run(&mut self, part: &mut Ledger, turn: &mut Turn) -> Prospect {
        turn.meter.spend(turn.work as usize);
        part.work[ROW] += turn.work;
        match KIND {
            GAINING => part.value -= 1,
            SAVING => part.shortest_turn = part.shortest_turn.min(turn.work),
            PROVING => return Prospect::ProofIn(1.0),
            HOPELESS => return Prospect::ProofIn(1e30),
            _ => {}
        }
        Prospect::Unknown
    }
}

/// Runs an idle search beside one of `KIND`, on parts of the given sizes and values.
fn run_beside_idle<const KIND: u8>(parts: &[(u64, u64)], budget: Budget) -> Vec<Ledger> {
    let table = vec![Row::of::<Mock<0, IDLE>>("idle"), Row::of::<Mock<1, KIND>>("other")];
    let ledger = |&(size, value)| Ledger { size, value, work: [0; 2], shortest_turn: u64::MAX };
    let mut portfolio = Portfolio::new(table, parts.iter().map(ledger), 0);
    let spent = portfolio.run(budget, &Control::default());
    let ledgers = Vec::from_iter(portfolio.parts.drain(..).map(|(part, _)| part));
    assert_eq!(spent, ledgers.iter().flat_map(|ledger| ledger.work).sum::<u64>());
    ledgers
}

fn work_over_idle<const KIND: u8>() -> f64 {
    let [idle, other] = run_beside_idle::<KIND>(&[(1, 1000)], Budget::whole(WORK))[0].work;
    other as f64 / idle as f64
}

#[test]
fn work_follows_gains_and_proofs_within_reach() {
    assert!((0.99..1.01).contains(&work_over_idle::<IDLE>()));
    assert!(work_over_idle::<GAINING>() > 4.0);
    assert!(work_over_idle::<PROVING>() > 10.0);
    assert!(work_over_idle::<HOPELESS>() < 0.25);
}

#[test]
fn a_search_waits_until_it_has_saved_up_for_its_shortest_turn() {
    let ledger = &run_beside_idle::<SAVING>(&[(1, 1)], Budget::whole(WORK))[0];
    assert!((WORK / 10..WORK / 5).contains(&ledger.shortest_turn));
    assert!(ledger.work[1] > WORK / 3);
}

#[test]
fn open_parts_divide_the_work_by_size() {
    let ledgers = run_beside_idle::<IDLE>(&[(1, 1), (3, 1), (100, 0)], Budget::whole(WORK));
    let quarters = ledgers.iter().map(|own| (8.0 * own.work[0] as f64 / WORK as f64).round());
    assert_eq!(Vec::from_iter(quarters), [1.0, 3.0, 0.0]);
}

#[test]
fn a_run_ends_when_all_is_solved_or_its_patience_is_over() {
    for ledgers in [
        run_beside_idle::<GAINING>(&[(1, 2)], Budget::whole(WORK)),
        run_beside_idle::<IDLE>(&[(1, 2)], Budget { patience: 1, ..Budget::whole(WORK) }),
    ] {
        assert!((1..WORK / 1000).contains(&ledgers[0].work[1]));
    }
}

#[test]
fn a_stalled_run_ends_unless_its_gap_is_narrow() {
    let spent = |ledgers: Vec<Ledger>| ledgers[0].work.iter().sum::<u64>() as f64 / WORK as f64;
    let budget = Budget::until_stalled(WORK);
    assert!(spent(run_beside_idle::<IDLE>(&[(1, 100)], budget)) < 0.25);
    assert!(spent(run_beside_idle::<IDLE>(&[(1, 1)], budget)) > 0.99);
    assert!(spent(run_beside_idle::<GAINING>(&[(1, 100)], budget)) > 0.99);
}
