import { useEffect, type ReactNode } from 'react';
import './page.css';

function useWindowTitle(title: string): void {
  useEffect(() => {
    document.title = `${title} · Onebit`;
  }, [title]);
}

/** The screen's name, here and in the window's title. */
export function Title({ children }: { children: string }): ReactNode {
  useWindowTitle(children);
  return <h1 data-long={children.length > 44 || undefined}>{children}</h1>;
}

export function PageHead({
  title,
  detail,
  children,
}: {
  title: string;
  detail?: ReactNode;
  children?: ReactNode;
}): ReactNode {
  return (
    <div className="page-head">
      <div className="page-title">
        <Title>{title}</Title>
        {detail && <span className="note">{detail}</span>}
      </div>
      <div className="cluster">{children}</div>
    </div>
  );
}

interface HeroProps {
  art: ReactNode;
  kind: string;
  title: string;
  byline?: ReactNode;
  facts: ReactNode;
  children: ReactNode;
}

/** The head of a page about one thing that has a picture. */
export function Hero({ art, kind, title, byline, facts, children }: HeroProps): ReactNode {
  return (
    <div className="hero">
      {art}
      <div>
        <p className="eyebrow">{kind}</p>
        <Title>{title}</Title>
        {byline && <p className="byline">{byline}</p>}
        <p className="facts">{facts}</p>
        <div className="cluster">{children}</div>
      </div>
    </div>
  );
}

export function Section({
  title,
  actions,
  children,
}: {
  title: string;
  actions?: ReactNode;
  children: ReactNode;
}): ReactNode {
  return (
    <section className="section">
      <div className="section-head">
        <h2>{title}</h2>
        <div className="cluster">{actions}</div>
      </div>
      {children}
    </section>
  );
}
