//! Options of reversed word order (Freitag et al. 2013).

use super::Kind;

choice! {
    /// What is reversed.
    Direction {
        Normal = "normal",
        Reverse = "reverse",
        SourceReverse = "source-reverse",
        TargetReverse = "target-reverse",
        AlignmentReverse = "alignment-reverse",
    }
}

choice! {
    /// How the links of a normal and a reverse run become one set.
    LinkMerge { Intersection = "intersection", Union = "union", Iu = "iu", Acl = "acl" }
}

choice! {
    /// How two tables become one.
    TableMerge { Intersection = "intersection", Union = "union", Features = "intersection-features" }
}

rows! {
    /// Work on text whose word order is reversed: on both sides, on one, or only while aligning. Input and output
    /// stay in natural order. Several values train an ensemble.
    DIRECTION: Direction = "direction", Direction::KIND.several(), Some("normal"), [Train, Align];
    /// An ensemble combines each member's N best translations, and matches their words by the source words that they
    /// translate. Without it, each member's best, matched by equal words.
    ENSEMBLE_NBEST: usize = "ensemble-nbest", Kind::Integer(1, 32), None, [Translate, Train, Tune];
    /// Also align in the opposite direction, and merge the two runs' links.
    MERGE_ALIGNMENTS: LinkMerge = "merge-alignments", LinkMerge::KIND, None, [Train, Align];
    /// Merge the table with a second one, in training that of the opposite direction's links: keep the common entries
    /// and average their scores, keep all, or keep the common ones and add the second table's four scores.
    MERGE_TABLES: TableMerge = "merge-tables", TableMerge::KIND, None, [Train, Merge];
}
