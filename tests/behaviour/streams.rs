use tokio_test::task::spawn;
use tokio_test::{assert_pending, assert_ready_eq};

use crate::support::*;

fn form() -> Instance {
    open(
        Form::builder()
            .validators([is("a", not_empty()), is("b", truthy()), is("rows.+", truthy())])
            .conditions([when(is("a", equal_to("hide"))).hide(["b"])]),
    )
}

#[test]
fn a_stream_yields_the_current_state_then_changes_and_sleeps_through_the_rest() {
    let form = form();
    let (mut status, mut visibility) = (spawn(form.status("a").unwrap()), spawn(form.visibility("b").unwrap()));
    assert_ready_eq!(status.poll_next(), Some(Invalid));
    assert_ready_eq!(visibility.poll_next(), Some(Normal));
    assert_pending!(status.poll_next());
    assert_pending!(visibility.poll_next());
    form.put("a", "x");
    assert!(status.is_woken() && !visibility.is_woken());
    assert_ready_eq!(status.poll_next(), Some(Valid));
    assert_pending!(status.poll_next());
    form.put("a", "hide");
    assert!(!status.is_woken() && visibility.is_woken());
    assert_ready_eq!(visibility.poll_next(), Some(Hidden));
    form.put("a", "");
    form.put("a", "hide");
    assert_pending!(status.poll_next());
}

#[test]
fn a_reader_that_never_reads_gets_one_merged_update() {
    let form = form();
    let mut changes = spawn(form.changes());
    assert!(changes.poll_next().is_ready());
    for number in 1..=5000 {
        form.put("b", number);
        form.insert_row("rows", 0, number).unwrap();
        form.remove_row("rows.0").unwrap();
    }
    let update = changes.next().now_or_never().flatten().unwrap();
    assert_eq!(update.fields.iter().map(|(path, _)| path.as_str()).collect::<Vec<_>>(), ["b", "rows"]);
    assert_eq!((&update.fields[0].1.as_ref().unwrap().value, update.rows.len()), (&5000.into(), 0));
    assert_pending!(changes.poll_next());
}

#[test]
fn dropping_the_last_handle_ends_the_streams_after_their_last_item() {
    let form = form();
    let (mut status, mut state, mut changes) = (spawn(form.status("a").unwrap()), form.form_state(), form.changes());
    assert_ready_eq!(status.poll_next(), Some(Invalid));
    drop(form.clone());
    assert_pending!(status.poll_next());
    form.put("b", 1);
    drop(form);
    assert!(status.is_woken());
    assert_ready_eq!(status.poll_next(), None);
    assert!(state.next().now_or_never().flatten().unwrap().dirty && changes.next().now_or_never().flatten().is_some());
    assert_eq!((state.next().now_or_never(), changes.next().now_or_never()), (Some(None), Some(None)));
}

#[test]
fn subscribers_of_one_field_come_and_go_in_any_order() {
    let form = form();
    let mut streams: Vec<_> = (0..6).map(|_| spawn(form.status("b").unwrap())).collect();
    [5, 0, 2].into_iter().for_each(|index| drop(streams.remove(index)));
    streams.push(spawn(form.status("b").unwrap()));
    for stream in &mut streams {
        assert_ready_eq!(stream.poll_next(), Some(Invalid));
        assert_pending!(stream.poll_next());
    }
    form.put("b", 1);
    assert!(streams.iter().all(|stream| stream.is_woken()));
}

#[test]
fn handles_and_streams_cross_threads() {
    fn crosses<T: Send + Sync + 'static>(_: T) {}
    let form = form();
    crosses((form.form().clone(), form.model(), form.changes(), form.form_state(), form.submit(), form.clone()));
    assert_eq!(std::thread::spawn(move || form.now("a")).join().unwrap(), Invalid);
}
