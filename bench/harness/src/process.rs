//! A rival in another process.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::Value;

use crate::Outcome;

/// A program that answers each line of JSON with another.
pub struct Process {
    child: Child,
    answers: BufReader<ChildStdout>,
    silence: String,
}

impl Process {
    /// Starts the program. `silence` is the error if it ever gives no answer.
    pub fn start(command: &mut Command, silence: &str) -> Outcome<Self> {
        let started = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let program = command.get_program().display();
        let mut child = started.map_err(|cause| format!("cannot start `{program}`: {cause}"))?;
        let answers = BufReader::new(child.stdout.take().ok_or("the rival has no output")?);
        Ok(Self { child, answers, silence: silence.to_owned() })
    }

    /// Waits for the answer.
    pub fn ask(&mut self, question: &Value) -> Outcome<Value> {
        let input = self.child.stdin.as_mut().ok_or("the rival has no input")?;
        let mut answer = String::new();
        let is_sent = input.write_all(format!("{question}\n").as_bytes()).is_ok();
        if !is_sent || self.answers.read_line(&mut answer)? == 0 {
            return Err(self.silence.as_str().into());
        }
        Ok(serde_json::from_str(&answer)?)
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // Waiting closes the program's input, which ends it.
        let _ = self.child.wait();
    }
}
