//! Records reference-ril on the simulator, and reads and replays what was kept.

mod cli;
mod format;
mod recording;
mod replay;
mod rig;
