//! One buffer of a B487 terminal unit. Every character in either direction passes through it.

/// The characters that one adapter slot holds.
const CAPACITY: usize = 28;

/// The states that the B487 reports to an interrogation. The line is half duplex, so a buffer is
/// either being typed into or being printed from, never both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum State {
    /// Nobody is connected.
    NotReady,
    Idle,
    /// Keys are arriving.
    InputBusy,
    /// A message has ended or the buffer is full, and the system should read it.
    ReadReady,
    /// Characters are going out.
    OutputBusy,
    /// A full load has gone out, and the system should write the next.
    WriteReady,
}

#[derive(Debug)]
pub(crate) struct Buffer {
    state: State,
    characters: [char; CAPACITY],
    length: usize,
    /// How many of the characters have gone out.
    sent: usize,
}

impl Buffer {
    /// A buffer whose line has just been answered. It waits for the greeting.
    pub(crate) fn connected() -> Buffer {
        let characters = [' '; CAPACITY];
        Buffer { state: State::WriteReady, characters, length: 0, sent: 0 }
    }

    pub(crate) fn state(&self) -> State {
        self.state
    }

    /// Stores a key. The buffer must be neither read ready nor output busy.
    pub(crate) fn store(&mut self, character: char) {
        self.characters[self.length] = character;
        self.length += 1;
        self.state = if self.length == CAPACITY { State::ReadReady } else { State::InputBusy };
    }

    /// The caller has ended the message.
    pub(crate) fn end_message(&mut self) {
        self.state = State::ReadReady;
    }

    /// The system's read: adds what has been typed, if anything, to `message`.
    pub(crate) fn read(&mut self, message: &mut Vec<char>) {
        if matches!(self.state, State::InputBusy | State::ReadReady) {
            message.extend(&self.characters[..self.length]);
            self.reset(State::Idle);
        }
    }

    /// The system's write: takes one load from `text`, if the buffer is idle or write ready.
    pub(crate) fn write(&mut self, mut text: impl Iterator<Item = char>) {
        if !matches!(self.state, State::Idle | State::WriteReady) {
            return;
        }
        for (place, character) in self.characters.iter_mut().zip(&mut text) {
            *place = character;
            self.length += 1;
        }
        self.state = if self.length == 0 { State::Idle } else { State::OutputBusy };
    }

    /// The next character for the teletype.
    pub(crate) fn transmit(&mut self) -> Option<char> {
        if self.state != State::OutputBusy {
            return None;
        }
        let character = self.characters[self.sent];
        self.sent += 1;
        if self.sent == self.length {
            // A short load ends in the group mark `←`: it is the last of its message.
            self.reset(if self.length < CAPACITY { State::Idle } else { State::WriteReady });
        }
        Some(character)
    }

    /// A break drops the load, whichever way it was going.
    pub(crate) fn clear(&mut self) {
        self.reset(State::Idle);
    }

    /// The line has dropped.
    pub(crate) fn disconnect(&mut self) {
        self.reset(State::NotReady);
    }

    fn reset(&mut self, state: State) {
        (self.state, self.length, self.sent) = (state, 0, 0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn input_is_read_when_the_buffer_fills_and_when_the_message_ends() {
        let (mut buffer, mut message) = (Buffer::connected(), Vec::new());
        (1..CAPACITY).for_each(|_| buffer.store('A'));
        assert_eq!(buffer.state(), State::InputBusy);
        buffer.store('B');
        assert_eq!(buffer.state(), State::ReadReady);
        buffer.read(&mut message);
        buffer.store('C');
        buffer.end_message();
        assert_eq!(buffer.state(), State::ReadReady);
        buffer.read(&mut message);
        assert_eq!((message.len(), buffer.state()), (CAPACITY + 1, State::Idle));
    }

    #[test]
    fn a_full_load_asks_for_more_and_the_last_does_not() {
        let mut buffer = Buffer::connected();
        let mut text = std::iter::repeat_n('A', CAPACITY + 2);
        buffer.write(&mut text);
        assert_eq!(std::iter::from_fn(|| buffer.transmit()).count(), CAPACITY);
        assert_eq!(buffer.state(), State::WriteReady);
        buffer.write(&mut text);
        assert_eq!(buffer.state(), State::OutputBusy);
        assert_eq!(std::iter::from_fn(|| buffer.transmit()).count(), 2);
        assert_eq!(buffer.state(), State::Idle);
    }
}
