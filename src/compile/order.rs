//! A topological sort. No recursion: chains may be thousands of nodes long.

/// The nodes reached from `roots`, each after all that it `needs`, and the cycles that were found.
/// Nodes are numbers below `count`. A cycle is listed from each node to its source.
pub fn sort<Needs: Iterator<Item = usize>>(
    count: usize,
    roots: impl IntoIterator<Item = usize>,
    needs: impl Fn(usize) -> Needs,
) -> (Vec<usize>, Vec<Vec<usize>>) {
    /// More cycles than this tell the user nothing new, and listing each may take long.
    const MAX_CYCLES: usize = 20;
    let mut seen = vec![false; count];
    let mut depth_on_path = vec![None; count];
    let mut sorted = Vec::new();
    let mut cycles = Vec::new();
    let mut path: Vec<(usize, Needs)> = Vec::new();
    let mut roots = roots.into_iter();
    loop {
        let next = match path.last_mut() {
            Some((_, needs)) => needs.next(),
            None => roots.next(),
        };
        match next {
            Some(node) if !seen[node] => {
                seen[node] = true;
                depth_on_path[node] = Some(path.len());
                path.push((node, needs(node)));
            }
            Some(node) => {
                if let Some(depth) = depth_on_path[node].filter(|_| cycles.len() < MAX_CYCLES) {
                    cycles.push(path[depth..].iter().map(|(node, _)| *node).collect());
                }
            }
            None => {
                let Some((node, _)) = path.pop() else { return (sorted, cycles) };
                depth_on_path[node] = None;
                sorted.push(node);
            }
        }
    }
}
