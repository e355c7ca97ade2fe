//! The structure of a sparse system: which unknowns must be solved together, and in what order.
//!
//! A pattern lists, for each equation, the unknowns in it. Nothing here recurses, as a long chain
//! of links would run out of stack.

use std::collections::VecDeque;

/// By unknown, the equation that is to give it. `None` if the equations cannot each have their own.
pub(super) fn matching(pattern: &[Vec<usize>], unknowns: usize) -> Option<Vec<Option<usize>>> {
    let (mut owners, mut owned) = (vec![None; unknowns], vec![None; pattern.len()]);
    // By unknown, the search that last reached it and the equation from which it did.
    let mut reached = vec![(usize::MAX, 0); unknowns];
    for start in 0..pattern.len() {
        let mut queue = VecDeque::from([start]);
        let mut free = None;
        while free.is_none() {
            let equation = queue.pop_front()?;
            for &unknown in &pattern[equation] {
                if reached[unknown].0 != start {
                    reached[unknown] = (start, equation);
                    match owners[unknown] {
                        Some(owner) => queue.push_back(owner),
                        None => free = free.or(Some(unknown)),
                    }
                }
            }
        }
        while let Some(unknown) = free {
            let equation = reached[unknown].1;
            owners[unknown] = Some(equation);
            free = owned[equation].replace(unknown);
        }
    }
    Some(owners)
}

/// The equations of a square system, in the least sets that each need only those before them.
pub(super) fn blocks(pattern: &[Vec<usize>], unknowns: usize) -> Option<Vec<Vec<usize>>> {
    let owners = matching(pattern, unknowns)?;
    let needs: Vec<Vec<usize>> = (pattern.iter())
        .map(|row| row.iter().filter_map(|&unknown| owners[unknown]).collect())
        .collect();
    let mut serves = vec![Vec::new(); needs.len()];
    for (equation, needed) in needs.iter().enumerate() {
        needed.iter().for_each(|&it| serves[it].push(equation));
    }
    // Kosaraju's two searches for strongly connected components.
    let mut seen = vec![false; needs.len()];
    let finished: Vec<usize> =
        (0..needs.len()).flat_map(|start| search(&serves, start, &mut seen)).collect();
    seen.fill(false);
    let components = (finished.iter().rev()).map(|&start| search(&needs, start, &mut seen));
    Some(components.filter(|block| !block.is_empty()).collect())
}

/// The nodes not yet `seen` that `start` leads to, in the order in which a depth-first search
/// leaves them.
fn search(edges: &[Vec<usize>], start: usize, seen: &mut [bool]) -> Vec<usize> {
    let (mut path, mut finished) = (Vec::new(), Vec::new());
    if !std::mem::replace(&mut seen[start], true) {
        path.push((start, edges[start].iter()));
    }
    while let Some((node, onward)) = path.last_mut() {
        if let Some(&next) = onward.find(|&&next| !seen[next]) {
            seen[next] = true;
            path.push((next, edges[next].iter()));
        } else {
            finished.push(*node);
            path.pop();
        }
    }
    finished
}
