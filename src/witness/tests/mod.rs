mod evaluation;
mod paper;
mod replay;
