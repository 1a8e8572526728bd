//! An exception's way down the stack.

use super::leap::unpile;
use super::machine::{Control, Halt, Machine};
use super::value::{Frame, Value};
use crate::limits::with_stack;
use crate::syntax::Expr;

impl Machine<'_> {
    /// Takes an exception to a frame that has just left the stack.
    pub fn unwind(&mut self, frame: Frame, exception: Value) -> Result<Control, Halt> {
        match &frame {
            Frame::First(expr, env) => {
                if let Expr::Try(_, var, handler) = self.program.expr(*expr) {
                    let mut env = env.clone();
                    env.insert(*var, exception);
                    return Ok(Control::Evaluate(*handler, env));
                }
            }
            // A pile without handlers goes in one step, however many rounds it stands for.
            Frame::Pile(pile) if self.handles(&frame) => {
                unpile(&pile.0, &pile.1, &mut self.continuation.frames).ok_or(Halt::OutOfFuel)?;
            }
            Frame::Second(..) | Frame::Guard(..) | Frame::Component(..) | Frame::Pile(_) => {}
        }
        Ok(Control::Raise(exception))
    }

    /// Whether the frame is a `try`, or a pile that holds one.
    pub fn handles(&self, frame: &Frame) -> bool {
        match frame {
            Frame::First(expr, _) => matches!(self.program.expr(*expr), Expr::Try(..)),
            Frame::Pile(pile) => {
                (pile.1.iter().flatten()).any(|frame| with_stack(|| self.handles(frame)))
            }
            Frame::Second(..) | Frame::Guard(..) | Frame::Component(..) => false,
        }
    }
}
