//! Interface elements, between two blocks or on the ground.

use std::collections::{HashMap, HashSet};

use indexmap::IndexMap;

use super::conditions::Supports;
use super::elements::{Elements, Family};
use super::phases::Lives;
use super::sections::Block;
use super::tables::Entry;
use super::{Data, entry};
use crate::error::Checked;
use crate::input::foreign::Translation;
use crate::input::foreign::translation::{Keys, quoted};

/// The law of a material, with its stiffness times `scale`.
fn law(material: &Entry, scale: f64, to: &mut Translation) -> Checked<Keys> {
    let first = |keywords: [&str; 2]| material.number(keywords[0])?.map_or_else(|| material.required(keywords[1]), Ok);
    let (normal, shear) = match material.values.get("DSTIF") {
        Some(line) => (line.number(0)?, line.number(1)?),
        None => (first(["DSNZ", "DSNY"])?, material.required("DSSX")?),
    };
    if material.number("DSSY")?.is_some_and(|across| across != shear) {
        to.refuse(&material.origin, "an interface whose shear stiffness differs with direction");
    }
    let opens = material.values.contains_key("NOTENS");
    let mut keys = vec![
        ("normal_stiffness", to.quantity(scale * normal, 1, -3)),
        ("shear_stiffness", to.quantity(scale * shear, 1, -3)),
        ("tension", (!opens).to_string()),
    ];
    if opens && shear > 0.0 {
        to.note("NOTENS is read as no tension and, once open, no shear, which is not checked against DIANA");
        // So much friction holds any closed joint.
        keys.push(("friction", "100".into()));
    }
    Ok(keys)
}

/// The nodes that supports hold along every axis, in every phase.
fn ground(supports: &Supports, lives: &Lives, to: &Translation) -> HashSet<i64> {
    let lasting = supports.iter().filter(|(set, _)| !lives.is_phased(|stage| &stage.supports, |word| word == *set));
    let mut held = HashMap::<i64, [bool; 6]>::new();
    for (nodes, way, _) in lasting.flat_map(|(_, lines)| lines).filter(|line| line.1.len() == 1) {
        nodes.iter().for_each(|&node| held.entry(node).or_default()[way[0].0 as usize] = true);
    }
    held.into_iter().filter(|(_, ways)| !ways[..to.kind.dimension()].contains(&false)).map(|(node, _)| node).collect()
}

pub(super) fn write(
    data: &Data,
    elements: &Elements,
    blocks: &[Block],
    supports: &Supports,
    lives: &Lives,
    to: &mut Translation,
) -> Checked<()> {
    if elements.values().all(|member| member.family != Family::Interface) {
        return Ok(());
    }
    let nodes_of = |block: &Block| -> HashSet<i64> {
        to.mesh.groups[&block.name].iter().flat_map(|&place| &to.mesh.elements[place].nodes).copied().collect()
    };
    let (nodes, ground): (Vec<_>, _) = (blocks.iter().map(nodes_of).collect(), ground(supports, lives, to));
    let block_at = |side: &[i64]| nodes.iter().position(|own| side.iter().all(|node| own.contains(node)));
    let mut alike = IndexMap::<_, (Vec<usize>, _)>::new();
    for (place, member) in elements.values().enumerate().filter(|(_, member)| member.family == Family::Interface) {
        let (shape, mut sides) =
            (to.mesh.elements[place].shape, [to.mesh.elements[place].nodes.clone(), member.far_side.clone()]);
        if block_at(&sides[0]).is_none() {
            sides.reverse();
        }
        match sides.each_ref().map(|side| block_at(side)) {
            [Some(near), far] if far.map_or(sides[1].iter().all(|node| ground.contains(node)), |far| far != near) => {
                let faces = &mut alike
                    .entry((near, far, member.properties, &member.set))
                    .or_insert((Vec::new(), &member.origin))
                    .0;
                faces.push(to.mesh.add_marker(shape, sides[0].clone(), &member.origin));
            }
            _ => to.refuse(
                &member.origin,
                "an interface that joins neither two sets of elements, nor one and fixed nodes",
            ),
        }
    }
    for ((near, far, properties, set), (faces, origin)) in alike {
        // In plane stress, Soffit's interface is as wide as its block.
        let width = properties.geometry.and_then(|number| data.geometries.get(&number)).map(|own| own.number("THICK"));
        let scale = width.transpose()?.flatten().zip(blocks[near].breadth).map_or(1.0, |(own, block)| own / block);
        let group = to.group(set, faces);
        let at = format!("{{ group = {}, block = {} }}", quoted(&group), quoted(&blocks[near].name));
        let mut keys = vec![("name", quoted(&group)), ("at", at)];
        keys.extend(far.map(|far| ("against", quoted(&blocks[far].name))));
        keys.extend(law(entry(&data.materials, properties.material, "material", origin)?, scale, to)?);
        to.table("interfaces", keys, origin);
    }
    Ok(())
}
