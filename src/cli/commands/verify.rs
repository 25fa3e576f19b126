//! `cosidon verify`

use serde_json::json;

use crate::certificate::rate;
use crate::cli::context::Context;
use crate::cli::files;
pub use crate::cli::options::SeedFile as Args;
use crate::code::read::words_to_json;
use crate::error::{Error, Result};
use crate::glue::theory;
use crate::report::{fields, join};

pub fn run(context: &Context, args: Args) -> Result<()> {
    let seed = files::seed(context, &args.seed, &args.reading)?;
    let (collision, profile, parts) = (seed.collision()?, seed.weights(), seed.parts());
    let sizes: Vec<String> = profile
        .users
        .iter()
        .map(|user| context.integer(&user.size()))
        .collect();
    let means: Vec<_> = profile.users.iter().map(theory::mean).collect();
    let rate = rate::rounded_down(&profile.volume(), profile.dimension, rate::DECIMALS);
    let upper_bound = theory::upper_bound(seed.users(), rate::DECIMALS)?;
    let mut json = json!({
        "uniquely_decodable": parts.map(|_| collision.is_none()),
        "conditional": parts.is_none(),
        "dimension": profile.dimension,
        "sizes": sizes,
        "mean_weights": Vec::from_iter(means.iter().map(|mean| &mean.text)),
        "rate": rate,
        "upper_bound": upper_bound,
        "collision": collision.as_ref().map(|(_, tuples)| tuples.each_ref().map(|words| words_to_json(words))),
    });
    let verdict = match (parts, &collision) {
        (None, _) => "unknown: weight distributions cannot show it",
        (_, None) => "yes",
        (_, Some(_)) => "no",
    };
    let mut lines = vec![("uniquely decodable", verdict.into())];
    if let (Some((part, [a, b])), Some(parts)) = (&collision, parts) {
        lines.push((
            "collision",
            format!("{} = {}", join(a, " + "), join(b, " + ")),
        ));
        lines.push((
            "their sum",
            format!("{}, from coordinate 0", join(parts[*part].sum(a), ",")),
        ));
        if parts.len() > 1 {
            lines.push(("in part", (part + 1).to_string()));
            json["collision_part"] = (part + 1).into();
        }
    }
    lines.extend([
        ("sum rate", rate),
        ("upper bound", upper_bound),
        ("dimension", profile.dimension.to_string()),
        ("sizes", sizes.join(", ")),
        (
            "mean weights",
            join(means.iter().map(theory::Fraction::brief), ", "),
        ),
    ]);
    context.answer(&json, || fields(&lines))?;
    collision.map_or(Ok(()), |_| {
        Err(Error::negative("the seed is not uniquely decodable"))
    })
}
