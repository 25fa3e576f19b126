//! `cosidon table`

use rayon::prelude::*;

use crate::certificate::{Certificate, rate, records};
use crate::cli::context::Context;
use crate::code::{PAPER_USERS, Seed};
use crate::engine::Engine;
use crate::error::Result;
use crate::glue::{self, Method, Options, theory};
use crate::report::{Cell, join};

/// The paper's method on each of its seeds, as given.
fn compute(engine: &Engine) -> Result<Vec<Certificate>> {
    let options = Options {
        method: Method::Paper,
        as_given: true,
        ..Default::default()
    };
    PAPER_USERS
        .into_par_iter()
        .map(|users| glue::improve(engine, &Seed::paper(users)?, &options))
        .collect()
}

pub fn run(context: &Context) -> Result<()> {
    let engine = context.silent_engine(context.global.backend)?;
    let certificates = compute(&engine)?;
    let proved = certificates
        .iter()
        .all(|certificate| certificate.notes["n_optimal"] == true);
    let (mut rows, mut remarks) = (
        Vec::new(),
        vec!["Lower bounds are rounded down and upper bounds up.".to_string()],
    );
    remarks.extend(
        proved.then(|| {
            "Each row is proved optimal over all n and all g, for the seed as given.".into()
        }),
    );
    for certificate in &certificates {
        let (users, base, dimension) = (
            certificate.sizes.len(),
            &certificate.base,
            certificate.dimension,
        );
        rows.push(vec![
            Cell::number(users),
            Cell::number(base.dimension()),
            Cell::number(rate::rounded_down(&base.volume(), base.dimension(), 4)),
            Cell::number(dimension),
            Cell::number(rate::rounded_down(&certificate.volume(), dimension, 9)),
            Cell::number(theory::upper_bound(users, 4)?),
            Cell::number(certificate.gluing.n),
            Cell::text(join(
                certificate.notes["g"].as_array().into_iter().flatten(),
                ",",
            )),
        ]);
        if let Some((printed, _)) =
            records::published(users).filter(|&(printed, _)| printed != dimension)
        {
            let n = certificate.gluing.n;
            remarks.push(format!("For T = {users} the paper prints dimension {printed}, a slip: its n = {n} makes it {dimension}."));
        }
    }
    remarks.push(format!("Back end: {}", engine.name()));
    let headers = [
        "T",
        "old d",
        "old rate",
        "new d",
        "new rate",
        "upper bound",
        "n",
        "g",
    ];
    context.table(&certificates, &headers, &rows, &remarks.join("\n"))
}
