//! `chiasm moses`.

use chiasm::Result;
use clap::Args;

use crate::console;
use crate::help::examples;
use crate::streams::{self, Output};

#[derive(Args)]
#[command(disable_help_flag = true)]
#[command(after_help = examples(&["chiasm moses -f moses.ini -n-best-list best.txt 100 < tokens.es > tokens.en"]))]
pub struct Moses {
    /// Moses's own flags, starting with -f MOSES_INI
    #[arg(allow_hyphen_values = true, trailing_var_arg = true)]
    flags: Vec<String>,
}

impl Moses {
    pub fn run(self) -> Result<()> {
        let options = console::options();
        chiasm::drop_in::moses(&self.flags, || streams::input(&options), &mut Output::new(), &options)
    }
}
