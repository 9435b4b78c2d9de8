import { defineCommand } from '../../src/cli/command';
import { word } from '../../src/cli/parameters';
import { pairs, table, when } from '../../src/cli/view';
import { getPackage } from '../../src/endevor/packages/package';

export default defineCommand({
  name: 'DSPPKG',
  summary: 'Show a package, with its forms and its SCL',
  parameters: { pkg: word('id', 'The package.').required() },
  examples: ['dsppkg PAY0001'],
  authority: {
    text: "for another's package, *VIEW at each level that it changes",
    needs: ({ pkg }, { site, authority, command }) => {
      authority.requireStanding(command);
      const { user, targets } = getPackage(site, pkg);
      return user === site.user ? [] : targets.map((target) => ({ right: '*VIEW' as const, ...target }));
    },
  },
  run: ({ pkg }, { site }) => getPackage(site, pkg),
  rows: ({ package: name, forms }) => forms.map((form) => ({ package: name, ...form })),
  show: (shown) => [
    `Package ${shown.package}: ${shown.status}${shown.backedOut ? ', and backed out' : ''}${shown.description && `. ${shown.description}`}`,
    pairs({
      Kind: [
        shown.emergency ? 'emergency' : 'standard',
        shown.sharable && 'sharable',
        shown.promotion && 'promotion',
        !shown.backoutEnabled && 'backout not enabled',
      ]
        .filter(Boolean)
        .join(', '),
      'Not before': when(shown.notBefore),
      'Not after': when(shown.notAfter),
      Made: `${when(shown.created)} by ${shown.user}`,
      Cast: shown.cast && `${when(shown.cast)} by ${shown.castBy}`,
      'Earlier forms': shown.history.join(' '),
      Notes: shown.notes.join(' '),
    }),
    shown.forms.length > 0 && '',
    table(
      shown.forms,
      {
        FORM: 'form',
        APP: 'app',
        LEVEL: 'level',
        LIBRARY: 'library',
        STATUS: 'status',
        RAN: ({ ran, ranBy }) => ran && `${when(ran)} by ${ranBy}`,
      },
      '',
    ),
    shown.scl.length > 0 && ['', ...shown.scl],
  ],
});
