import { name, objects, text, word, yesNo } from '../src/cli/parameters';

/** Parameters that many commands share, so that one concept has one keyword and one meaning. */
export const keywords = {
  library: name('The library.').required(),
  impliedLibrary: name(
    "The library. It may be left out if OBJ is qualified, inside a library's folder, or if the site has only one.",
  ),
  objects: objects("Names, generic names such as PAY*, *ALL, or members' paths."),
  type: word('type', 'An object type such as *PGM, or an attribute such as PF.'),
  application: name('The application. It may be left out if the site has only one.'),
  xrefTable: name('The cross-reference table.').default('DEFAULT'),
  text: text('A description.'),
  reason: text('Why, for the audit.'),
  allowLoss: yesNo('Go ahead even if a value would be cut, or a field or file that holds data dropped.').default('*NO'),
};
